\ Gforth's string literals, which last when interpreted.

2variable string-room   \ as for 2@
:noname ( -- )  'memory @ 8 rshift dup carve swap string-room 2! ; starting hook

\ Once the room is full, strings take turns in the transient buffers.
: lasting ( addr u -- addr' u )
   dup string-room @ u< 0= if transient exit then
   string-room 2@ drop swap  string-room 2@ 2 pick 1+ /string string-room 2!  2dup 2>r move 2r> ;

: lasting-literal ( addr u -- | addr' u )  state @ if postpone sliteral else lasting then ;

: s"  ( "text" -- | addr u )  parse" lasting-literal ; dual
: s\" ( "text" -- | addr u )  parse\" lasting-literal ; dual
: .\" ( "text" -- )  parse\" state @ if postpone sliteral postpone type else type then ; dual
common .\"
