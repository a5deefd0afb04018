//! The options of `INPUT` and `OUTPUT`, as CSNOBOL4 and as SPITBOL spell them.

/// The length of a binary record, unless the options give one.
pub(super) const BINARY_RECORD: usize = 1024;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub append: bool,
    /// With `append`: the file is positioned at its end, and stops appending once the program moves in it.
    pub starts_at_end: bool,
    /// Records have a length, and no line ends.
    pub binary: bool,
    /// Line ends are neither removed on input nor added on output.
    pub keep_ends: bool,
    /// The file is both read and written.
    pub update: bool,
    /// An existing file keeps its contents, and a missing one is created.
    pub in_place: bool,
    pub unbuffered: bool,
    pub exclusive: bool,
    pub executable: bool,
    /// An output file is opened for reading too, so that `BACKSPACE` can find its previous line.
    pub reads_back: bool,
    /// Opening a folder succeeds, and the error comes when it is read.
    pub may_be_folder: bool,
    /// A terminal does not echo.
    pub quiet: bool,
    /// The length of a binary record.
    pub length: Option<usize>,
    /// A longer line is cut as it is read, and broken as it is written.
    pub line_length: Option<usize>,
    /// The command that compresses and decompresses the file, and the digit of its compression level.
    pub packer: Option<(&'static str, Option<u8>)>,
}

/// The thing that a program asks to open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target<'a> {
    /// No file: the unit is open already.
    Nothing,
    /// `-`: standard input or standard output.
    Standard,
    Path(&'a [u8]),
    Descriptor(usize),
    Command(&'a [u8]),
    /// A command on a pseudo-terminal.
    Dialogue(&'a [u8]),
}

/// A target with its options, which are `None` if none is written.
pub(crate) type FileArgument<'a> = (Target<'a>, Option<Options>);

impl<'a> Target<'a> {
    /// Parses the fourth argument in CSNOBOL4's form of the call.
    pub(super) fn named(name: &'a [u8]) -> Self {
        match name {
            [b'|', b'|', command @ ..] => Self::Dialogue(command),
            [b'|', command @ ..] => Self::Command(command),
            _ => Self::path(name),
        }
    }

    /// A name that is not a command.
    pub(crate) fn path(name: &'a [u8]) -> Self {
        match name {
            [] => Self::Nothing,
            b"-" => Self::Standard,
            _ => Self::Path(name),
        }
    }
}

/// Parses and removes the digits at the start of `text`.
fn number(text: &mut &[u8]) -> Option<usize> {
    let digits;
    (digits, *text) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    str::from_utf8(digits).ok()?.parse().ok()
}

impl Options {
    /// Parses CSNOBOL4's option letters. A FORTRAN format is taken as no options.
    pub(crate) fn of_letters(mut text: &[u8]) -> Option<Self> {
        let mut options = Self::default();
        if text.starts_with(b"(") {
            return Some(options);
        }
        while let Some((&letter, rest)) = text.split_first() {
            if letter.is_ascii_digit() {
                options.length = Some(number(&mut text).unwrap_or(usize::MAX));
                continue;
            }
            text = rest;
            match letter {
                b'A' | b'a' => options.append = true,
                b'B' | b'b' => options.binary = true,
                b'C' | b'c' => (options.binary, options.length) = (true, Some(1)),
                b'Q' | b'q' => options.quiet = true,
                b'T' | b't' => (options.keep_ends, options.unbuffered) = (true, true),
                b'U' | b'u' => options.update = true,
                b'W' | b'w' => options.unbuffered = true,
                b'X' | b'x' => options.exclusive = true,
                b'J' | b'j' | b'z' => {
                    let level = text.first().copied().filter(u8::is_ascii_digit);
                    text = &text[usize::from(level.is_some())..];
                    let packer = match letter {
                        b'J' => "xz",
                        b'j' => "bzip2",
                        _ => "gzip",
                    };
                    options.packer = Some((packer, level));
                }
                // `E` (close on exec) and `K` (do not truncate lines) ask for what we always do.
                b',' | b' ' | b'E' | b'e' | b'K' | b'k' => {}
                _ => return None,
            }
        }
        Some(options)
    }

    /// Parses SPITBOL's `file[-a -r10]`, `file -a -r10` or `!*command* -r10`, for the dialects that are not exact.
    /// Returns `None` if it is not clear where the name ends.
    pub(crate) fn of_file(text: &[u8], for_spitbol: bool) -> Option<FileArgument<'_>> {
        let bracket = memchr::memrchr(b'[', text).filter(|_| text.ends_with(b"]"));
        let (target, rest) = match text {
            [b'!', end, command @ ..] if for_spitbol || end.is_ascii_punctuation() => {
                let last = bracket.map_or(command.len(), |at| at.saturating_sub(2));
                let length = memchr::memchr(*end, command).unwrap_or(last);
                let rest = &command[length..];
                (Target::Command(&command[..length]), rest.strip_prefix(&[*end]).unwrap_or(rest))
            }
            [b'|', ..] if !for_spitbol => (Target::named(text), &[][..]),
            _ => {
                let dash = || memchr::memmem::find(text, b" -");
                let bare = matches!(text, [b'-', _, ..]).then_some(0);
                let (name, rest) = text.split_at(bracket.or(bare).or_else(dash).unwrap_or(text.len()));
                (Target::path(name.trim_ascii_end()), rest)
            }
        };
        let is_flag = |word: &[u8]| match word.strip_prefix(b"--").or(word.strip_prefix(b"-")) {
            Some([letter, digits @ ..]) if digits.iter().all(u8::is_ascii_digit) => {
                letter.is_ascii_alphabetic()
            }
            Some(flags @ [_, ..]) => Self::of_flags(flags).is_some(),
            _ => word.is_empty(),
        };
        let are_options = matches!(target, Target::Command(_))
            || rest.starts_with(b"[-")
            || rest.split(|byte| b" ,".contains(byte)).all(is_flag);
        match Self::with_flags(target, rest) {
            None if are_options => Self::with_foreign_flags(target, rest),
            None if bracket.is_some() => Some((Target::Path(text), None)),
            read => read,
        }
    }

    /// Options that SPITBOL rejects, such as those of another SNOBOL4. A word that is not well formed counts as
    /// its first letter, so `-append` does not empty the file. An unknown letter is ignored.
    fn with_foreign_flags<'t>(target: Target<'t>, text: &[u8]) -> Option<FileArgument<'t>> {
        let known = |word: &[u8]| match word.to_ascii_lowercase()[..] {
            _ if Self::of_flags(word).is_some() => word.to_vec(),
            [letter @ (b'a' | b'c' | b'u' | b'w'), ..] => vec![letter],
            [b'r' | b'q', ref digits @ ..] => {
                format!("r{}", number(&mut &*digits).unwrap_or(BINARY_RECORD).max(1)).into()
            }
            _ => Vec::new(),
        };
        let words: Vec<_> = text.split(|byte| b"[], -".contains(byte)).map(known).collect();
        let (options, descriptor) = Self::of_flags(&words.join(&b' '))?;
        let target = match (descriptor, target) {
            (None, target) => target,
            // After a name, `-f` takes the standard stream of the call's direction.
            (Some(0 | 1), Target::Path(_)) => Target::Standard,
            (Some(descriptor), _) => Target::Descriptor(descriptor),
        };
        Some((target, Some(options)))
    }

    pub(crate) fn with_flags<'t>(target: Target<'t>, rest: &[u8]) -> Option<FileArgument<'t>> {
        let (options, descriptor) = Self::of_flags(rest)?;
        let given = rest.iter().any(u8::is_ascii_alphabetic).then_some(options);
        match (target, descriptor) {
            (_, None) => Some((target, given)),
            (Target::Nothing, Some(descriptor)) => Some((Target::Descriptor(descriptor), given)),
            _ => None,
        }
    }

    /// Parses SPITBOL's flags. Returns the options, and the descriptor that `-f` names.
    fn of_flags(mut text: &[u8]) -> Option<(Self, Option<usize>)> {
        let (mut options, mut descriptor) = (Self::default(), None);
        let size = |text: &mut &[u8]| number(text).filter(|&size| size > 0);
        while let Some(letter) = text.split_off_first() {
            match letter.to_ascii_lowercase() {
                b'-' if text.starts_with(b"-") => return None,
                b'a' => (options.append, options.in_place) = (true, true),
                b'b' => _ = size(&mut text)?,
                b'c' => (options.binary, options.length) = (true, Some(1)),
                b'f' => descriptor = Some(number(&mut text).unwrap_or(0)),
                b'l' => (options.binary, options.line_length) = (false, Some(size(&mut text)?)),
                b'q' => {
                    (options.binary, options.quiet, options.length) = (true, true, Some(size(&mut text)?))
                }
                b'r' => (options.binary, options.length) = (true, Some(size(&mut text)?)),
                // The sharing mode, which has no effect on Unix.
                b's' => {
                    let is_mode = |mode: &&str| text.to_ascii_lowercase().starts_with(mode.as_bytes());
                    text = &text[["drw", "dn", "dr", "dw"].into_iter().find(is_mode)?.len()..];
                }
                b'u' => (options.update, options.in_place) = (true, true),
                b'w' | b'y' => options.unbuffered = true,
                b'x' => options.executable = true,
                b' ' | b'\t' | b',' | b'[' | b']' | b'-' | b'i' => {}
                _ => return None,
            }
        }
        Some((options, descriptor))
    }
}
