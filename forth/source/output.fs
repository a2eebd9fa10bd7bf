\ The terminal and pictured numbers.

: emit   ( char -- )    2 lib ; inline 1 takes
: cr     ( -- )         1 lib ; inline
: space  ( -- )         bl emit ;
: spaces ( n -- )       0 max 0 ?do space loop ; 1 takes
: type   ( addr u -- )  dup if ?block then  bounds ?do i c@ emit loop ; 2 takes

10 constant line-feed
13 constant carriage-return
variable keyed-lines

: key ( -- char | -1 )  3 lib  dup line-feed = if 1 keyed-lines +! then ;

\ Tells a host with a terminal who is reading: 0 KEY, 1 ACCEPT, 2 the interpreter.
variable reader

\ Read a line and keep up to u1 bytes of it. u2 is its whole length.
: key-line ( addr u1 -- u2 ended? )
   0 0 begin                                        ( addr u1 u2 previous )
      key  dup line-feed <> over 0< 0= and
   while
      nip >r  2dup > if r@ over 4 pick + c! then  1+ r>
   repeat
   0< >r  carriage-return = +  nip nip r> ;

: accept ( addr u1 -- u2 )  1 reader !  tuck key-line drop min  reader off ; 2 takes

: decimal ( -- )  10 base ! ;
: hex     ( -- )  16 base ! ;

256 constant /picture
0 value picture
variable held

: <# ( -- )  picture /picture + held ! ;
: #> ( ud -- addr u )  2drop  held @  picture /picture + over - ; 2 takes

: hold ( char -- )
   held @ picture u> 0= if -17 throw then  -1 held +!  held @ c! ; 1 takes

: holds ( addr u -- )  begin dup while 1- 2dup + c@ hold repeat 2drop ; 2 takes
: sign  ( n -- )       0< if [char] - hold then ; 1 takes

: # ( ud -- ud' )
   base @ u/mod >r  base @ um/mod swap
   dup 9 > 7 and + [char] 0 + hold  r> ; 2 takes

: #s ( ud -- 0 0 )  begin # 2dup or 0= until ; 2 takes

\ Fail before printing the cell under the stack, not after.
: ?item ( x -- x )  depth 0= if underflow then ;

: d>text ( d -- addr u )  tuck dabs <# #s rot sign #> ;

: d.r ( d width -- )  >r d>text r> over - spaces type ; 3 takes
: d.  ( d -- )        d>text type space ; 2 takes
: .r  ( n width -- )  >r s>d r> d.r ; 2 takes
: u.r ( u width -- )  0 swap d.r ; 2 takes
: .   ( n -- )        ?item s>d d. ; 1 takes
: u.  ( u -- )        ?item 0 d. ; 1 takes
