\ Common practice: words outside the standard, with the meaning that Gforth gives them.

include operators.fs
include text.fs
include quotes.fs
include xchars.fs
include loops.fs
include literals.fs
include macros.fs
include names.fs
include structs.fs
include typed-locals.fs
include try.fs
include interpreting.fs
include debugging.fs
