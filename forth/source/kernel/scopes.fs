\ The scopes of locals. A local is visible where every path has passed its
\ declaration. Locals lie under whatever else a definition has on the return
\ stack, so that I, R> and UNLOOP need not know of them.

\ A scope is the number of an entry, which leads to the entries outside it, or 0.
64 constant locals-limit
24 constant /local
variable local-table

: local-entry ( scope -- addr )  1- /local * local-table @ + ;
: local.outer ( addr -- addr' )  ; inline
: local.depth ( addr -- addr' )  cell+ ; inline   \ R-DEPTH with this local on top
: local.total ( addr -- addr' )  8 + ; inline     \ #LOCALS in its scope
: local.type  ( addr -- addr' )  12 + ; inline
: local.name  ( addr -- addr' )  16 + ; inline     \ as for 2@

: outer  ( scope -- scope' )  local-entry local.outer @ ;
: scope! ( scope -- )  dup in-scope !  dup if local-entry local.total @ then  #locals ! ;

: shared-scope ( scope1 scope2 -- scope3 )
   begin 2dup <> while  2dup < if swap then  swap outer  repeat drop ;

\ The cells over the locals are moved to the data stack and back to get under them.
: lift  ( u -- )  0 ?do #r> op, loop ;
: lower ( u -- )  0 ?do #>r op, loop ;

\ Compile the dropping of the locals that scope lacks.
: narrow ( scope -- )
   dup in-scope @ = if drop exit then
   unreachable @ if scope! exit then
   dup in-scope @ shared-scope over <> if -307 throw then
   above-locals  #locals @ rot scope! #locals @ -    ( above dropped )
   over lift  dup 2/ 0 ?do #unloop op, loop  1 and if #r> op, #drop op, then  lower ;

\ The tag of an orig or a dest also holds a frame: the state of the return stack
\ where it was made. That is R-DEPTH in 11 bits, UNREACHABLE in one, then the scope.
: tag ( kind -- tag )
   in-scope @ 12 lshift  unreachable @ $800 and or  r-depth @ $7FF and or  4 lshift or ;

: untag       ( tag kind -- frame )  over $FF00000F and ?tag  4 rshift $FFFFF and ;
: frame>scope ( frame -- scope )     12 rshift  dup #declared @ > if -22 throw then ;
: dead?       ( frame -- flag )      $800 and ;

\ Take over a frame, unless nothing can get here from there.
: resume ( frame -- )
   dup dead? if drop exit then
   dup frame>scope scope!  $7FF and r-depth !  false unreachable ! ;

\ Make a forward jump land here. Each path first drops the locals that the other lacks.
: join ( orig frame -- )
   dup dead? unreachable @ or if resume arrive exit then
   dup frame>scope in-scope @ shared-scope  dup narrow
   over frame>scope over = if drop resume arrive exit then
   #branch forward, >r  -rot resume arrive  narrow  r> arrive ;

: jump-back ( dest frame -- )  frame>scope narrow  #branch jump,  true unreachable ! ;

: ?jump-back ( dest frame -- )
   dup frame>scope in-scope @ = if drop #?branch jump, exit then
   #0= op,  #?branch forward, >r  0 tag 4 rshift >r  jump-back  r> resume  r> arrive ;
