\ Parsing and the text interpreter.

\ The input source. Nesting a source saves this block on the return stack.
12 cells constant /input
create input  /input allot
input            constant >in
input  1 cells + constant 'source      \ address and length, as for 2@
input  3 cells + constant 'source-id
input  4 cells + constant 'refill      \ ( -- flag )
input  5 cells + constant 'word        \ the word to blame for an error, as for 2@
input  7 cells + constant 'file-name   \ as for 2@
input  9 cells + constant line#
input 10 cells + constant 'line-start  \ its position in the file, as for 2@

: source    ( -- addr u )  'source 2@ ;
: source-id ( -- n )       'source-id @ ;
: refill    ( -- flag )    'refill @execute ;
: source!   ( addr u -- )  'source 2!  0 >in ! ;
: blame     ( addr u -- addr u )  2dup 'word 2! ;

: parse-area ( -- end addr )  source 2dup + -rot  >in @ umin + ;

\ Move >IN past the text from start to stop, and past its delimiter if it has one.
: parsed ( end start stop -- start u )
   rot over u>  over 'source cell+ @ - >-< >in !  over - ;

: skip-blanks ( end addr -- end addr' )
   over swap ?do  i c@ bl > if i unloop exit then  loop dup ;

: find-blank ( end addr -- addr' )
   over swap ?do  i c@ 33 < if drop i unloop exit then  loop ;

: find-char ( end addr char -- addr' )
   -rot over swap ?do  over i c@ = if 2drop i unloop exit then  loop nip ;

: parse-name ( "name" -- addr u )       parse-area skip-blanks 2dup find-blank parsed ;
: parse      ( char "text" -- addr u )  >r parse-area 2dup r> find-char parsed ; 1 takes

: \ ( "text" -- )  source nip >in ! ; immediate

: ( ( "text" -- )
   begin  $29 parse + source + =  source-id -1 <> and  while
      refill 0= if -300 throw then
   repeat ; immediate

: needed-name ( "name" -- addr u )  parse-name  dup 0= if -16 throw then ;

: found ( "name" -- nt )
   needed-name 2dup find-name  ?dup if nip nip exit then  blame -13 throw ;

: immediate? ( nt -- flag )  >flags c@ immediate-flag and 0<> ;

\ ( i*x nt -- j*x ) for a compile-only word. See common/interpreting.fs.
variable 'compile-only
: refuse ( nt -- )  -14 throw ;

: interpret-name ( i*x nt -- j*x )
   state @ if  dup >xt @ swap immediate? if execute else compile, then  exit  then
   dup >flags c@ compile-only-flag and if 'compile-only @execute exit then
   >r depth r@ >takes c@ < if underflow then
   r> >xt @ execute ;

\ Floating point and Gforth's literals take over this vector ( addr u -- ), for text that is no integer.
variable 'other-number
: undefined ( addr u -- )  -13 throw ;

\ Called ( addr u cells -- ) with each integer that is long enough to have wrapped.
variable 'long-number
: unchecked ( addr u cells -- )  drop 2drop ;

: number, ( n 1 | d 2 -- | n | d )
   state @ 0= if drop exit then
   2 = if swap lit, then lit, ;

: interpret-number ( addr u -- | n | d )
   2dup >r >r number?  r> r> 2 pick 0= if  rot drop 'other-number @execute exit  then
   dup 6 > if 2 pick 'long-number @execute else 2drop then  number, ;

: interpret ( i*x -- j*x )
   begin parse-name dup while
      blame 2dup find-name  ?dup if nip nip interpret-name else interpret-number then
      ?stack
   repeat 2drop ;

\ NEXTNAME leaves the name of the next definition here, as for 2@.
create given-name  2 cells allot

: header ( "name" -- )
   given-name @ if  given-name 2@  0 given-name !  else parse-name then  header, ;

: : ( "name" -- colon-sys )  header  true start-code ;

\ The bootstrap calls BOOT once, then BOOT-LINE with each line of the other files.
: boot ( -- )
   place-stacks  here dp-floor !  10 base !  -1 'source-id !
   forth-wordlist current !
   ['] find-forth-name 'find-name !  ['] plain, 'optimise !  ['] undefined 'other-number !
   ['] unchecked 'long-number !  ['] refuse 'compile-only !
   1024 new-table  0 halt ;

: boot-line ( addr u -- )  source! interpret  0 halt ;
