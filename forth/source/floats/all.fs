\ The Floating-point word set.

include operations.fs
include data.fs
include derived.fs
include aside.fs
include text.fs
include queries.fs
