\ The Floating-point word set.
