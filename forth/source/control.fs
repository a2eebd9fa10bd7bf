\ Compiling words and control structures. Every structure is built from
\ AHEAD IF THEN BEGIN AGAIN UNTIL CS-PICK and CS-ROLL.

\ Marks a word that acts while compiling and means nothing otherwise.
: directive ( -- )  immediate compile-only ;

: '       ( "name" -- xt )    found >xt @ ;
: char    ( "name" -- char )  needed-name drop c@ ;
: literal ( x -- )            lit, ; directive
: [']     ( "name" -- )       ' lit, ; directive
: [char]  ( "name" -- )       char lit, ; directive

: orig-kind ( -- kind )  $C5000002 ; inline
: dest-kind ( -- kind )  $C5000003 ; inline
: do-kind   ( -- kind )  $C5000004 ; inline

: ahead ( -- orig )  #branch forward, orig-kind tag  true unreachable ! ; directive
: if    ( -- orig )  #?branch forward, orig-kind tag ; directive
: then  ( orig -- )  orig-kind untag join ; directive
: begin ( -- dest )  false unreachable !  label dest-kind tag ; directive
: again ( dest -- )  dest-kind untag jump-back ; directive
: until ( dest -- )  dest-kind untag ?jump-back ; directive

: ?items  ( u -- u )  dup depth 2 - 2/ u< 0= if -22 throw then ;
: cs-pick ( xu ... x0 u -- xu ... x0 xu )    ?items 2* 1+ >r  r@ pick r> pick ;
: cs-roll ( xu ... x0 u -- xu-1 ... x0 xu )  ?items 2* 1+ >r  r@ roll r> roll ;

\ Marks a word that looks at STATE to choose between its two meanings.
: dual ( -- )  immediate  dual-flag flag-last ;
: as-if-compiling ( i*x xt -- j*x )  state @ >r  ] execute  r> state ! ;

: postpone-name ( nt -- )
   dup >xt @ swap
   dup >flags c@ dual-flag and if drop lit, ['] as-if-compiling compile, exit then
   immediate? if compile, exit then
   lit, ['] compile, compile, ;

: postpone ( "name" -- )  found postpone-name ; directive

: [compile] ( "name" -- )  ' compile, ; directive
: recurse   ( -- )         this-xt @ call, ; directive
: 2literal  ( a b -- )     swap lit, lit, ; directive

: else   ( orig1 -- orig2 )     postpone ahead  1 cs-roll  postpone then ; directive
: while  ( dest -- orig dest )  postpone if  1 cs-roll ; directive
: repeat ( orig dest -- )       postpone again  postpone then ; directive

\ The origs of LEAVEs wait here for the end of their loop. Each loop starts with
\ its scope, which is smaller than any orig.
: leave-limit ( -- u )  256 ; inline
align here  leave-limit cells allot
: leaves ( -- addr )  [ 2 pick ] literal ; inline  drop

: >leaves ( orig | scope -- )
   #leaves @ leave-limit = if -52 throw then
   #leaves @ cells leaves + !  1 #leaves +! ;

: leaves> ( -- orig | scope )  -1 #leaves +!  #leaves @ cells leaves + @ ;
: orig?   ( orig | scope -- flag )  locals-limit u> ;

: loop-scope ( -- scope )
   #leaves @ 0= if -22 throw then
   #leaves @ cells leaves + begin  cell- dup @ orig? 0= until @ ;

: leave ( -- )
   in-scope @  loop-scope narrow  postpone unloop  postpone ahead drop >leaves  scope! ; directive

: do ( -- do-sys )  in-scope @ >leaves  postpone (do)  label do-kind tag ; directive

\ Start a loop that is skipped if xt ( limit index -- flag ) gives true.
: do-unless ( xt -- do-sys )
   in-scope @ >leaves  postpone 2dup postpone (do) compile,
   postpone if postpone leave postpone then  label do-kind tag ;

: ?do ( -- do-sys )  ['] = do-unless ; directive

: end-loop ( do-sys op -- )
   >r do-kind untag  dup frame>scope narrow  resume  r> jump,  -2 r-depth +!
   begin leaves> dup orig? while arrive repeat drop ;

: loop  ( do-sys -- )  #loop end-loop ; directive
: +loop ( do-sys -- )  #+loop end-loop ; directive

: case-tag ( -- tag )  $C5000005 ; inline

: case  ( -- case-sys )  0 case-tag ; directive
: of    ( -- orig )      postpone over postpone = postpone if postpone drop ; directive
: endof ( case-sys orig1 -- orig2 case-sys )
   postpone else  1 cs-roll  case-tag ?tag 1+ case-tag ; directive
: endcase ( orig* case-sys -- )
   case-tag ?tag  postpone drop  0 ?do postpone then loop ; directive
