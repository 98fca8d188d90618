//! Keeping what was made of a line, for the other lines of its [pattern](super::pattern).

use super::Pattern;

const NO_QUESTION: u64 = u64::MAX;

/// For each pattern, the answer to the last question about it.
pub(crate) struct PerPattern<T> {
    /// By the pattern's number. The first is where each answer is worked out, and is never current.
    answers: Vec<Answer<T>>,
}

struct Answer<T> {
    /// [`NO_QUESTION`] if there is none.
    question: u64,
    value: T,
}

impl<T> Default for PerPattern<T> {
    fn default() -> PerPattern<T> {
        PerPattern { answers: Vec::new() }
    }
}

impl<T: Clone + Default> PerPattern<T> {
    /// The answer to `question`, a number that stands for all that it depends on besides the pattern. If there
    /// is none yet, `work_out` writes it over an old one, and returns whether it holds for every line of the pattern.
    #[inline]
    pub(crate) fn get<E>(
        &mut self,
        pattern: Option<Pattern>,
        question: u64,
        work_out: impl FnOnce(&mut T) -> Result<bool, E>,
    ) -> Result<&mut T, E> {
        let index = pattern.map_or(0, Pattern::number);
        if self.answers.get(index).is_none_or(|answer| answer.question != question) {
            return self.replace(index, question, work_out);
        }
        Ok(&mut self.answers[index].value)
    }

    #[cold]
    #[inline(never)]
    fn replace<E>(
        &mut self,
        index: usize,
        question: u64,
        work_out: impl FnOnce(&mut T) -> Result<bool, E>,
    ) -> Result<&mut T, E> {
        if self.answers.len() <= index {
            self.answers.resize_with(index + 1, || Answer { question: NO_QUESTION, value: T::default() });
        }
        // What goes beyond a pattern can be of any size, so only the first answer's storage is reused.
        if work_out(&mut self.answers[0].value)? && index > 0 {
            self.answers[index] = Answer { question, value: self.answers[0].value.clone() };
        }
        Ok(&mut self.answers[0].value)
    }

    /// The same, for what needs nothing but the pattern.
    #[inline]
    pub(crate) fn of(&mut self, pattern: Option<Pattern>, work_out: impl FnOnce(&mut T)) -> &T {
        let Ok(answer) = self.get(pattern, 0, |answer| {
            work_out(answer);
            Ok::<_, std::convert::Infallible>(true)
        });
        answer
    }
}
