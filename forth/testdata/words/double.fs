\ The Double-number word set, for cells of any width.
-1 1 rshift constant most   most invert constant least
-1 most 2constant most-d    0 least 2constant least-d

t{ 3. 5. d- -> -2. }t
t{ 0 1 -1 m+ -> -1 0 }t
t{ -1 0 d2* -> -2 1 }t
t{ 0 1 d2/ -> least 0 }t
t{ -3. d2/ -> -2. }t
t{ -1 0 0 1 d<  0 1 -1 0 d<  least-d most-d d<  2. 2. d< -> true false true false }t
t{ 1. -1. du<  -1. 1. du<  1 0 -1 0 du< -> true false true }t
t{ 1 2 1 2 d=  1 2 1 3 d=  0 2 1 2 d= -> true false false }t
t{ 0. d0=  0 1 d0=  -1 0 d0<  least-d d0< -> true false false true }t
t{ -1. 1. dmax  -1. 1. dmin -> 1. -1. }t
t{ -7. d>s -> -7 }t
t{ 1. 2. 3. 2rot -> 2. 3. 1. }t
t{ 100. 7 3 m*/ -> 233. }t
t{ most-d most most m*/ -> most-d }t
t{ least-d most most m*/ -> least-d }t
t{ least-d -4 8 m*/ -> 0 most 2/ 1+ }t
t{ -100. -7 3 m*/ -> 233. }t
t{ 1 2 2constant fixed immediate  : fixed2 fixed 2literal ;  fixed2 -> 1 2 }t
t{ : two-of 2constant ;  3 4 two-of other  : other2 other ;  other2 -> 3 4 }t
