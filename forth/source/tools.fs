\ The Programming-tools word set. SEE and FORGET have files of their own.

: [defined]   ( "name" -- flag )  needed-name find-name 0<> ; immediate
: [undefined] ( "name" -- flag )  postpone [defined] 0= ; immediate

: skipped-name ( -- addr u )
   begin parse-name dup 0= while  2drop  refill 0= if -303 throw then  repeat ;

: [else] ( "text" -- )
   1 begin
      skipped-name 2>r
      2r@ s" [if]" same-name? -  2r@ s" [ifdef]" same-name? -  2r@ s" [ifundef]" same-name? -
      2r@ s" [else]" same-name? over 1 = and +
      2r@ s" [then]" same-name? +  2r> s" [endif]" same-name? +
   ?dup 0= until ; immediate

: [if]   ( flag "text" -- )  0= if postpone [else] then ; immediate 1 takes
: [then] ( -- )  ; immediate

: ? ( addr -- )  @ . ; 1 takes

: .s ( -- )
   ?stack  ." <" depth 0 .r ." > "
   depth 0 ?do  depth i - 1- pick .  loop ;

: .hex ( u digits -- )  base @ >r hex  0 swap <# 0 ?do # loop #> type  r> base ! ;
: .printable ( addr u -- )  bounds ?do  i c@ dup bl 127 within 0= if drop [char] . then emit  loop ;

: dump-line {: addr u :}
   addr 8 .hex space
   16 0 do  i u < if space addr i + c@ 2 .hex else 3 spaces then  loop
   2 spaces addr u .printable cr ;

: dump ( addr u -- )
   ?block begin dup while  2dup 16 umin  tuck dump-line /string  repeat 2drop ; 2 takes

: traverse-wordlist {: xt wid :}
   latest @ begin ?dup while
      dup >r >wordlist @ wid = if  r@ xt execute 0= if rdrop exit then  then
      r> >previous @
   repeat ; 2 takes

: name>interpret ( nt -- xt | 0 )  dup >flags c@ compile-only-flag and 0= swap >xt @ and ; 1 takes

: name>compile ( nt -- xt1 xt2 )
   dup >xt @ swap
   dup >flags c@ dual-flag and if drop ['] as-if-compiling exit then
   immediate? if ['] execute else ['] compile, then ; 1 takes

: list-name ( column nt -- column' true )
   name>string  rot over + 1+  dup 80 > if cr drop dup 1+ then  -rot type space  true ;

: words ( -- )  0 ['] list-name first-wordlist @ traverse-wordlist drop cr ;

: synonym ( "new" "old" -- )
   needed-name found  -rot header,
   dup >xt @ last @ >xt !  dup >flags c@ common-flag invert and flag-last  >takes c@ takes  reveal ;

: n>r ( x1 ... xn n -- ) ( R: -- xn ... x1 n )
   dup depth 2 - u> if underflow then
   r> over begin ?dup while  3 roll >r 1-  repeat  swap >r >r ; compile-only

: nr> ( -- x1 ... xn n ) ( R: xn ... x1 n -- )
   r> r> tuck begin ?dup while  r> 3 roll 3 roll 3 roll 1-  repeat  >r ; compile-only

: bye ( -- )  0 halt ;
