\ Words that compile: quotations, ]] [[ and their kin.

$C5000007 constant quotation-tag

\ A quotation lies in the definition that holds it, which jumps over it.
: [: ( -- quotation-sys )
   state @ 0= if  :noname false quotation-tag exit  then
   this-xt @ in-scope @ r-depth @  postpone ahead
   label drop  ['] call, ,  here this-xt !  end-scope  true quotation-tag ; immediate

: ;] ( quotation-sys -- | xt )
   quotation-tag ?tag  0= if postpone ; exit then
   exit,  this-xt @ >r  postpone then  r-depth ! scope! this-xt !  r> lit, ; directive

: ]l ( x -- )  ] lit, ; 1 takes
synonym aliteral literal

: postpone, ( xt1 xt2 -- )  swap lit, compile, ; 2 takes
: comp'   ( "name" -- xt1 xt2 )  found name>compile ;
: [comp'] ( "name" -- )  comp' postpone 2literal ; directive
common [: ;] ]l aliteral postpone, comp' [comp'] lit,

: defers ( "name" -- )  ' defer@ compile, ; directive
synonym what's action-of
: <is> ( xt "name" -- )  ' defer! ; 1 takes
: [is] ( "name" -- )  postpone is ; directive

: +to ( n "name" -- )
   ' dup >compiler @ ['] local, = if drop ['] +! assign-local exit then
   ['] value, kind>body ['] +! access ; dual 1 takes

: addr ( "name" -- addr )  ' ['] value, kind>body  state @ if lit, then ; dual
common defers what's <is> [is] +to addr

: recursive ( -- )  last-xt this-xt @ = if reveal then ; directive
synonym restrict compile-only

: interpret/compile: ( xt1 xt2 "name" -- )
   create , , dual  does> state @ 0= cell and + @execute ; 2 takes
\ Define a word that pushes u1 cells and u2 floats as they are now, and calls code.
: define-const ( x1 ... xu1 u1 u2 code "name" -- ) ( F: r1 ... ru2 -- )
   {: #cells #floats code :}
   #cells depth 1- u> if underflow then
   header  true start-code  2>r
   #cells 0 ?do  #cells i - 1- roll lit,  loop
   #floats 0 ?do  #floats i - 1- fpick postpone fliteral  loop  #floats 0 ?do fdrop loop
   code call,  2r> postpone ; ;

: const-does> ( colon-sys -- colon-sys )  ['] define-const split-definition ; directive

common const-does> recursive restrict compile-only interpret/compile:

: postpone-number ( addr u -- )
   2dup 2>r other-integer  dup 0= if 2r> blame -13 throw then  2rdrop
   dup >r number,  r> 1 = if ['] lit, else ['] 2literal then compile, ;

-310 cause the source ends before [[

: macro-word ( "name" -- addr u )
   begin parse-name dup 0= while  2drop  refill 0= if -310 throw then  repeat blame ;

\ Postpone each word up to [[. A local stands for its value.
: ]] ( "words" -- )
   begin macro-word  2dup s" [[" str= 0= while
      2dup s" \" str= if 2drop postpone \ else
      2dup s" (" str= if 2drop postpone ( else
      2dup find-local ?dup if  nip nip >xt @ compile, postpone lit,  else
      2dup find-name ?dup if nip nip postpone-name else postpone-number then then then then
   repeat 2drop ; directive
common ]]
