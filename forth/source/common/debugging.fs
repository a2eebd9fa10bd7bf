\ Assertions and tracing.

variable assert-level  1 assert-level !

-312 cause assertion failed

: assertion ( level "code" -- )  assert-level @ > if postpone ( then ;
: assert0( ( -- )  0 assertion ; directive
: assert1( ( -- )  1 assertion ; directive
: assert2( ( -- )  2 assertion ; directive
: assert3( ( -- )  3 assertion ; directive
synonym assert( assert1(

: asserted ( flag -- )  0= -312 and throw ;
: ) ( -- )  postpone asserted ; directive
common assert-level assert0( assert1( assert2( assert3( assert( )

: trace ( addr u line -- )  cr -rot type ." :" 0 dec.r ." :" .s cr ;
: ~~ ( -- )
   state @ if  sourcefilename postpone sliteral  line# @ lit,  postpone trace
   else sourcefilename line# @ trace then ; dual

variable csp
: !csp ( -- )  sp@ csp ! ;
: ?csp ( -- )  sp@ csp @ ?tag ;
common ~~ csp !csp ?csp
