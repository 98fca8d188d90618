//! Message codes on the command line: the `-W` switches and `--explain`.

use mar64::{Code, Severity, Warnings};

use super::suggest;

/// DEC's identifiers for which mar64 has no message. A build that names one should still run.
const NEVER_RAISED: &str = "\
    DUPLGLOBAL EXPSTACKOVER ILLOPERANDMIX INSVIRMEM INTERNAL INTERR LASTGASP LIBMOD_EMPTY \
    LIBMOD_EXTRA MACAUXMSG MACZERO TOOMANYMACPARAMS UNKDIR";

/// A code that the command line may name.
#[derive(Clone, Copy)]
pub(super) enum KnownCode {
    Raised(Code),
    NeverRaised(&'static str),
}

/// Reads a code, in any letter case.
pub(super) fn known_code(name: &str) -> Result<KnownCode, String> {
    find(name).ok_or_else(|| unknown(name, &[]))
}

fn find(name: &str) -> Option<KnownCode> {
    Code::find(name).map(KnownCode::Raised).or_else(|| {
        NEVER_RAISED.split(' ').find(|known| known.eq_ignore_ascii_case(name)).map(KnownCode::NeverRaised)
    })
}

fn unknown(name: &str, other_words: &[&'static str]) -> String {
    let names = Code::all().iter().map(|code| code.name()).chain(other_words.iter().copied());
    format!("no message has the code '{name}'{}", suggest::hint(name, names))
}

/// One `-W` option.
#[derive(Clone, Copy)]
pub(super) struct WarningSwitch {
    subject: Subject,
    on: bool,
}

#[derive(Clone, Copy)]
enum Subject {
    AsErrors,
    OffByDefault,
    Warnings,
    Informationals,
    One(KnownCode),
    OneAsError(KnownCode),
}

const GROUPS: [(&str, Subject); 4] = [
    ("error", Subject::AsErrors),
    ("all", Subject::OffByDefault),
    ("warnings", Subject::Warnings),
    ("informationals", Subject::Informationals),
];

/// Reads what follows `-W`.
pub(super) fn warning_switch(text: &str) -> Result<WarningSwitch, String> {
    let (name, on) = text.strip_prefix("no-").map_or((text, true), |name| (name, false));
    if let Some((_, code)) = name.split_once('=').filter(|(word, _)| word.eq_ignore_ascii_case("error")) {
        return match known_code(code)? {
            KnownCode::Raised(code) if code.severity() == Severity::Info => {
                Err(format!("{code} is not a warning"))
            }
            code => Ok(WarningSwitch { subject: Subject::OneAsError(code), on }),
        };
    }
    let subject = match GROUPS.iter().find(|(group, _)| group.eq_ignore_ascii_case(name)) {
        Some(&(_, subject)) => subject,
        None => Subject::One(find(name).ok_or_else(|| unknown(name, &GROUPS.map(|(group, _)| group)))?),
    };
    Ok(WarningSwitch { subject, on })
}

impl WarningSwitch {
    /// Overrides whatever earlier switches said of the same subject.
    pub(super) fn apply(self, warnings: &mut Warnings) {
        match self.subject {
            Subject::AsErrors => warnings.as_errors = self.on,
            Subject::Warnings => warnings.hide_warnings = !self.on,
            Subject::Informationals => warnings.hide_infos = !self.on,
            Subject::OffByDefault => {
                for &code in Code::all().iter().filter(|code| code.is_off_by_default()) {
                    self.apply_to(code, warnings);
                }
            }
            Subject::One(KnownCode::Raised(code)) => self.apply_to(code, warnings),
            Subject::OneAsError(KnownCode::Raised(code)) => {
                warnings.errors.retain(|&other| other != code);
                if self.on {
                    self.apply_to(code, warnings);
                    warnings.errors.push(code);
                }
            }
            Subject::One(KnownCode::NeverRaised(_)) | Subject::OneAsError(KnownCode::NeverRaised(_)) => {}
        }
    }

    fn apply_to(self, code: Code, warnings: &mut Warnings) {
        warnings.hidden.retain(|&other| other != code);
        warnings.requested.retain(|&other| other != code);
        warnings.errors.retain(|&other| self.on || other != code);
        if self.on { &mut warnings.requested } else { &mut warnings.hidden }.push(code);
    }
}
