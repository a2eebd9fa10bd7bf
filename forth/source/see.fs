\ SEE, which lists the instructions that a word was compiled to, a cell to a line.

: mnemonic ( op -- addr u )
   dup $FF = if drop 0 then
   dup ['] step c@ > if drop s" ???" exit then
   mnemonics swap 0 ?do count + loop count ;

: long-form? ( op -- flag )
   >r  r@ #branch =  r@ #?branch = or  r@ #call = or  r@ #loop = or  r@ #+loop = or  r> #literal = or ;

\ The oldest name of xt.
: xt>name {: xt -- nt | 0 :}
   0 latest @ begin ?dup while  dup >xt @ xt = if nip dup then  >previous @  repeat ;

\ Where the next header starts.
: code-end {: xt -- addr :}
   here latest @ begin dup xt u> while  nip dup >previous @  repeat drop ;

\ Code and text are mixed, so a byte for each cell records whether it can be reached.
2variable listed   \ the code, as for 2@
0 value reached
variable showing

: 'reached ( addr -- addr' )  listed cell+ @ - 2/ 2/ reached + ;
: reach    ( addr -- )  dup listed 2@ over + within if true swap 'reached c! else drop then ;
: show     ( addr u -- )  showing @ if type space else 2drop then ;

: show-address ( addr -- )
   dup xt>name ?dup if nip name>string show exit then
   base @ >r hex  0 <# #s [char] $ hold #> show  r> base ! ;

: show-literal ( x -- )
   dup 12 - xt>name ?dup if
      dup >xt @ cell+ @ 2 pick = if nip name>string show exit then  drop
   then  s>d d>text show ;

variable last-literal

: operand {: x op :}
   op #literal = if  x last-literal !  showing @ if x show-literal then  exit  then
   showing @ if x show-address then
   op #call <> if x reach then
   x ['] (does>) = if last-literal @ reach then ;

\ List one instruction cell, and note where control can go from it.
: list-cell {: addr -- next-addr :}
   addr @ addr cell+ {: a ep :}
   begin a 1+ 2 u< 0= while
      a $FF and  a 8 rshift a 0< $FF000000 and or to a
      dup mnemonic show
      dup long-form? if  ep @ over operand  ep cell+ to ep  then
      dup 1- long-form? if
         1-  dup #literal = if a else a cells ep + then  over operand  0 to a
      then
      dup #branch = swap #exit = or if ep exit then
   repeat  ep reach ep ;

: list-code ( -- )
   listed 2@ bounds begin 2dup u> while
      dup 'reached c@ if
         showing @ if 3 spaces [char] $ emit dup 6 .hex 2 spaces then
         list-cell  showing @ if cr then
      else cell+ then
   repeat 2drop ;

: see ( "name" -- )
   found dup >xt @ {: nt xt :}
   xt  xt code-end xt - $40000 umin  listed 2!
   listed @ 2/ 2/ 1+  dup allocate throw to reached  reached swap erase  xt reach
   showing off list-code list-code   \ twice, for code that only a jump back can reach
   ." : " nt name>string type cr  showing on list-code
   ." ;" nt immediate? if ."  immediate" then cr
   reached free drop ;
