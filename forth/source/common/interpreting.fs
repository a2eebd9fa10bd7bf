\ Control of the text interpreter.

: [ifdef]   ( "name" -- )  postpone [defined] postpone [if] ; immediate
: [ifundef] ( "name" -- )  postpone [undefined] postpone [if] ; immediate
synonym [endif] [then]   synonym \g \   synonym #! \   synonym needs require
common [ifdef] [ifundef] [endif] \g #! needs interpret

: sourcefilename ( -- addr u )  'file-name 2@ ;
: sourceline#    ( -- u )       line# @ ;

: parse-string ( i*x addr u xt -- j*x )  >r source!  -1 'source-id !  ['] no-refill 'refill !  r> execute ;
: execute-parsing ( i*x addr u xt -- j*x )  ['] parse-string nest rethrow ; 3 takes
common sourcefilename sourceline# execute-parsing

\ Interpreted, >R and its kin use a small stack of their own.
16 constant aside-limit
create aside-cells  aside-limit cells allot
variable #aside
:noname ( -- )  #aside off ; recovering hook

-6 cause return stack underflow

: set-aside ( x -- )
   depth 0= if underflow then  #aside @ aside-limit = if -5 throw then
   aside-cells #aside @ th !  1 #aside +! ;

: take-back ( -- x )  #aside @ 0= if -6 throw then  -1 #aside +!  aside-cells #aside @ th @ ;

:noname ( i*x nt -- j*x )
   dup system? 0= if refuse then
   >xt @ case
      ['] >r of set-aside endof           ['] r> of take-back endof
      ['] r@ of take-back dup set-aside endof   ['] rdrop of take-back drop endof
      ['] 2>r of swap set-aside set-aside endof
      ['] 2r> of take-back take-back swap endof
      refuse
   endcase ; 'compile-only !

\ The words of Forth 94 for the terminal's input.
variable span
: expect  ( addr u -- )  accept span ! ; 2 takes
: tib     ( -- addr )  source drop ;
'source constant #tib
: convert ( ud addr -- ud' addr' )  1+ -1 >number drop ; 3 takes
common span expect tib #tib convert

\ Loops that are interpreted. Each has its index, its limit and the input to go back to.
8 constant pass-limit
create passes  pass-limit 7 * cells allot
variable #passes
:noname ( -- )  #passes off ; recovering hook

-311 cause interpreted loops are nested more than 8 deep

: pass ( -- addr )  #passes @ 0= if -22 throw then  #passes @ 1- 7 * cells passes + ;

: [do] ( limit index -- )
   #passes @ pass-limit = if -311 throw then  1 #passes +!
   pass 2!  save-input 0 do pass i 2 + th ! loop ; immediate 2 takes

: [until] ( flag -- )
   if -1 #passes +! exit then
   2 6 do pass i th @ -1 +loop  5 restore-input if -37 throw then ; immediate 1 takes

: [+loop] ( n -- )
   pass 2@ >-<  over pass +!  2dup + over xor  -rot xor and 0<  postpone [until] ; immediate 1 takes

\ Skip to the end of this loop, past any loops in it.
: skip-pass ( "text" -- )
   1 begin
      skipped-name 2>r
      2r@ s" [do]" same-name? -  2r@ s" [?do]" same-name? -  2r@ s" [begin]" same-name? -
      2r@ s" [loop]" same-name? +  2r@ s" [+loop]" same-name? +
      2r@ s" [until]" same-name? +  2r@ s" [again]" same-name? +  2r> s" [repeat]" same-name? +
   ?dup 0= until ;

: [?do]   ( limit index -- )  2dup = if 2drop skip-pass else postpone [do] then ; immediate 2 takes
: [loop]  ( -- )    1 postpone [+loop] ; immediate
: [for]   ( n -- )  0 swap postpone [do] ; immediate 1 takes
: [next]  ( -- )    -1 postpone [+loop] ; immediate
: [i]     ( -- n )  pass @  state @ if lit, then ; dual
: [begin] ( -- )    0 0 postpone [do] ; immediate
: [again] ( -- )    false postpone [until] ; immediate
: [while] ( flag -- )  0= if  true postpone [until]  skip-pass  then ; immediate 1 takes
synonym [repeat] [again]
common [do] [?do] [loop] [+loop] [for] [next] [i] [begin] [until] [again] [while] [repeat]
