//! Every auto trait that any release gave a public type. Programs rely on them, yet a private field can take one
//! away unseen. If one is lost, this file does not compile.

use std::panic::{RefUnwindSafe, UnwindSafe};

use huffpack::{Base, Context, Decoder, Encoder, Error, Level, Options};

const fn is_shareable<T: Send + Sync + Unpin>() {}
const fn is_sendable<T: Send>() {}
const fn is_unwind_safe<T: UnwindSafe + RefUnwindSafe>() {}

const _: () = {
    is_shareable::<Level>();
    is_shareable::<Options>();
    is_shareable::<Error>();
    is_shareable::<Context>();
    is_shareable::<Base>();
    is_shareable::<Encoder<Vec<u8>>>();
    is_shareable::<Decoder<&[u8]>>();

    // Sending a stream does not require that its writer or reader can be shared.
    is_sendable::<Encoder<Box<dyn std::io::Write + Send>>>();
    is_sendable::<Decoder<Box<dyn std::io::Read + Send>>>();

    // The other types hold an `io::Error`, and so have never been.
    is_unwind_safe::<Level>();
    is_unwind_safe::<Options>();
    is_unwind_safe::<Context>();
    is_unwind_safe::<Base>();
};
