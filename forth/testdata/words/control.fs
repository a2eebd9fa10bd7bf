\ Control structures.

: signum  dup 0< if drop -1 else 0> if 1 else 0 then then ;
t{ -5 signum  0 signum  9 signum -> -1 0 1 }t

: up ?do i loop ;
t{ 3 3 up -> }t
t{ 2 -1 up -> -1 0 1 }t
: by  >r r@ -rot ?do i swap dup +loop drop rdrop ;
t{ 10 0 4 by -> 0 4 8 }t
t{ 0 4 -2 by -> 4 2 0 }t
t{ 5 5 1 by -> }t

: leaving  3 0 do  9 0 do  i j = if leave then  i 5 = if leave then  i  loop  100  loop ;
t{ leaving -> 100 0 100 0 1 100 }t
: early  9 0 do  i 4 = if i unloop exit then  loop -1 ;
t{ early -> 4 }t

: two-ways  begin dup 0> while dup 5 <> while 1- repeat 111 else 222 then ;
t{ 7 two-ways  3 two-ways -> 5 111 0 222 }t
: countdown  begin dup 1- dup 0= until ;
t{ 3 countdown -> 3 2 1 0 }t
: skipping  1 ahead 2 then 3 ;
t{ skipping -> 1 3 }t

: ?repeat  0 cs-pick postpone until ; immediate
: odd-only  begin 1+ dup 1 and ?repeat dup dup 5 = until drop ;
t{ 0 odd-only -> 1 3 5 }t
: crossed  ahead 1 begin 2 [ 1 cs-roll ] then 3 true until ;
t{ crossed -> 3 }t

: pick-one  case 1 of 10 endof 2 of 20 endof dup 100 + swap endcase ;
t{ 1 pick-one  2 pick-one  3 pick-one -> 10 20 103 }t
: no-cases  case endcase ;
t{ 1 no-cases -> }t

: factorial  dup 1 > if dup 1- recurse * then ;
t{ 10 factorial -> 3628800 }t
t{ 3 :noname dup if dup 1- recurse then ; execute -> 3 2 1 0 }t

\ A peephole must not reach across the target of a jump.
: target  if drop 1 then + ;
t{ 10 5 false target  10 5 true target -> 15 11 }t
: loop-target  1 begin + dup 100 < while 7 repeat ;
t{ 90 loop-target -> 105 }t

\ Jumps too long for the immediate form that they started in.
: many ( n -- )  0 do postpone 1+ loop ; immediate
: far-if    dup 0< if [ 2000 ] many then ;
t{ -2000 far-if  1 far-if -> 0 1 }t
: far-else  if 1+ 1+ else [ 2000 ] many then negate ;
t{ 0 true far-else  0 false far-else -> -2 -2000 }t
: far-back  3 0 do [ 2002 ] many loop ;
t{ 0 far-back -> 6006 }t

t{ 1 [if] 2 [else] 3 [then] -> 2 }t
t{ 0 [IF] 1 [if] 2 [else] 3 [then]
   4 [ELSE] 5 [THEN] -> 5 }t
t{ [defined] dup  [defined] no-such  [undefined] no-such -> true false true }t
