//! The README and `docs`: their examples work, their links resolve, and they leave nothing out.
//!
//! The words after a fence's opening say what is done with it.
//!
//! | Fence | Is |
//! |---|---|
//! | `mar` | A module, which must give just the messages that its comments name |
//! | `mar fragment` | The same, put in a psect that takes both code and data |
//! | `mar -Wall` | The same, with options |
//! | `console run` | Commands after `$ `, each followed by all that it prints; `...` is any text |
//! | any, with `file=NAME` | Also saved for the later fences of its page, beside a copy of each sample |
//!
//! A comment in an example can make a claim, which ends at a comma.
//!
//! | Comment | Holds when |
//! |---|---|
//! | `; error CODE`, `; warning CODE`, `; info CODE` | That message is the next one |
//! | `; = 20`, `; = ^X14`, `; = "text"` | The symbol that starts the line then has this value |
//! | `; stores 0A 47FF041F "text"` | The line stores these bytes, longwords and characters |
//! | The same, on a line of its own | The lines since the last blank one do |

mod coverage;
mod examples;
mod links;
mod mistakes;
mod page;
mod reference;
