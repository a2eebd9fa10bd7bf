\ The structure words of the Facility word set.

: begin-structure ( "name" -- addr 0 )  0 constant  last-xt cell+ 0 ;
: end-structure   ( addr u -- )         swap ! ; 2 takes

: +field ( offset u "name" -- offset' )
   #exit 8 lshift ['] + c@ or  ['] inline, pusher  over ,  reveal  1 takes  + ; 2 takes

: field:  ( offset "name" -- offset' )  aligned cell +field ; 1 takes
: cfield: ( offset "name" -- offset' )  1 +field ; 1 takes
