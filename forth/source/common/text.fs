\ Strings and output.

7 constant #bell   8 constant #bs    9 constant #tab   10 constant #lf   12 constant #ff
13 constant #cr   27 constant #esc   127 constant #del   4 constant #eof
: newline ( -- addr u )  s\" \n" ;
: bell    ( -- )  #bell emit ;
: backspaces ( n -- )  0 max 0 ?do #bs emit loop ; 1 takes
: toupper ( char -- char' )  upper ; 1 takes
common #bell #bs #tab #lf #ff #cr #esc #del #eof newline bell backspaces toupper

: str= ( addr1 u1 addr2 u2 -- flag )  compare 0= ; 4 takes
: str< ( addr1 u1 addr2 u2 -- flag )  compare 0< ; 4 takes
: string-prefix? ( addr1 u1 addr2 u2 -- flag )  starts? ; 4 takes
: string-suffix? ( addr1 u1 addr2 u2 -- flag )  2swap dup 3 pick - 0 max /string str= ; 4 takes

: capscompare ( addr1 u1 addr2 u2 -- n )
   rot 2dup >-< >r  umin bounds ?do
      count upper i c@ upper - ?dup if  nip sgn  unloop rdrop exit  then
   loop drop r> sgn ; 4 takes

: scan ( addr u char -- addr' u' )  >r bounds 2dup r> find-char nip tuck - ; 3 takes
: skip ( addr u char -- addr' u' )
   >r begin dup while  over c@ r@ = while  1 /string  repeat then rdrop ; 3 takes
: scan-back ( addr u char -- addr u' )
   >r begin dup while  2dup + 1- c@ r@ <> while  1-  repeat then rdrop ; 3 takes
: $split ( addr u char -- addr u1 addr2 u2 )
   >r 2dup r> scan  dup >r  dup if 1 /string then  2swap r> - 2swap ; 3 takes
common str= str< string-prefix? string-suffix? capscompare scan skip scan-back $split

: +place ( addr1 u addr2 -- )
   2dup c@ + ?counted over 2>r  count + swap move  2r> c! ; 3 takes
: string, ( addr u -- )  ?counted dup c, bytes, ; 2 takes
: s,      ( addr u -- )  string, align ; 2 takes
: ,"      ( "text" -- )  parse" s, ;
: mem,    ( addr u -- )  bytes, ; 2 takes
common +place string, s, ," mem,

: save-mem ( addr u -- addr' u )  dup allocate throw swap  2dup 2>r move 2r> ; 2 takes
: save-mem-dict ( addr u -- addr' u )  here -rot tuck bytes, ; 2 takes
: extend-mem {: addr u1 u2 -- new addr' u :}  addr u1 u2 + resize throw  dup u1 + swap u1 u2 + ; 3 takes
: append {: addr1 u1 addr2 u2 -- addr u :}  addr1 u1 u2 extend-mem  rot addr2 swap u2 move ; 4 takes
: s+ ( addr1 u1 addr2 u2 -- addr u )  2swap save-mem 2swap append ; 4 takes
common save-mem save-mem-dict extend-mem append s+

\ A string variable holds 0, or the address of a block with a length and the text.
: $@    ( var -- addr u )  @ dup if dup cell+ swap @ else 0 then ; 1 takes
: $@len ( var -- u )  $@ nip ; 1 takes
: $!len ( u var -- )  2dup @ swap cell+ resize throw  tuck swap !  ! ; 2 takes
: $off  ( var -- )  dup @ ?dup if free throw then  off ; 1 takes
: $! {: addr u var :}
   u cell+ allocate throw  u over !  addr over cell+ u move  var $off  var ! ; 3 takes
: $init ( var -- )  dup off  0 swap $!len ; 1 takes

\ The text to insert may be part of the string, which moves as it grows.
: $ins {: addr u var offset :}
   var $@len {: old :}  offset old umin to offset
   addr var $@ over + within if  addr u save-mem over swap var offset recurse  free throw exit  then
   old u + var $!len  var $@ drop offset +  dup dup u + old offset - move  addr swap u move ; 4 takes

: $+!  ( addr u var -- )  -1 $ins ; 3 takes
: c$+! ( char var -- )  dup $@len 1+ over $!len  $@ + 1- c! ; 2 takes
: $del {: var offset u :}
   var $@ offset over umin /string  dup u umin to u
   over >r u /string r> swap move  var $@len u - var $!len ; 3 takes
: $iter {: var char xt :}
   var $@ begin dup while  char $split 2>r xt execute 2r>  repeat 2drop ; 3 takes
: $. ( var -- )  $@ type ; 1 takes
synonym $free $off
common $@ $@len $!len $off $free $! $init $ins $+! c$+! $del $iter $.

: base-execute ( i*x xt u -- j*x )  base @ >r  base ! catch  r> base !  rethrow ; 2 takes
: dec.  ( n -- )        ['] . 10 base-execute ; 1 takes
: dec.r ( n width -- )  ['] .r 10 base-execute ; 2 takes
: hex.  ( u -- )        [char] $ emit  ['] u. 16 base-execute ; 1 takes
: ud.r  ( ud width -- )  >r <# #s #> r> over - spaces type ; 3 takes
: ud.   ( ud -- )       0 ud.r space ; 2 takes
stdout constant outfile-id   stdin constant infile-id
common outfile-id infile-id base-execute dec. dec.r hex. ud.r ud.

\ Nested pictures take turns in buffers, each after the state of the one outside it.
4 constant #pictures
/picture 8 + constant /nested
0 value nested-pictures
variable nesting
:noname ( -- )  #pictures /nested * carve to nested-pictures  nesting off ; starting hook

: nested ( -- addr )  nesting @ #pictures mod /nested * nested-pictures + ;
: <<# ( -- )  1 nesting +!  picture held @ nested 2!  nested 8 + to picture  <# ;
: #>> ( -- )  nesting @ 0= if exit then  nested 2@ held ! to picture  -1 nesting +! ;
common <<# #>>
