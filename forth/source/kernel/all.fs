\ The kernel, in the order in which the cross-compiler reads it.

include primitives.fs
include machine.fs
include numbers.fs
include dictionary.fs
include packer.fs
include compiler.fs
include scopes.fs
include interpreter.fs
