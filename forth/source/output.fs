\ The terminal and pictured numbers.

: emit   ( char -- )    [ 2 routine, ] ; inline 1 takes
: cr     ( -- )         [ 1 routine, ] ; inline
: space  ( -- )         bl emit ;
: spaces ( n -- )       0 max 0 ?do space loop ; 1 takes

\ The routine leaves what it has not written: all of it, if a library has replaced EMIT.
: type-some ( addr u -- addr' u' )  or-routine type  dup if ?block then ;
: type      ( addr u -- )  type-some  dup 0= if 2drop exit then  bounds do i c@ emit loop ; 2 takes

10 constant line-feed
13 constant carriage-return

\ Tells a host with a terminal who is reading: 0 KEY, 1 ACCEPT, 2 the interpreter.
variable reader

\ Input is read a line at a time at most. What has been read and not used is here, as for 2@.
2variable typed
256 constant /keys
create key-buffer  /keys allot
variable keyed-lines

: host-keys ( addr u -- n | -1 )  or-routine keys  2drop -1 ;

: keys ( addr u -- n )
   2dup host-keys  dup 0< 0= if nip nip exit then  drop
   tuck 0 do
      3 lib  dup 0< if drop 2drop i unloop exit then
      2dup swap i + c!  line-feed = if 2drop i 1+ unloop exit then
   loop drop ;

: read-keys ( u -- )
   key-buffer dup rot keys  2dup typed 2!
   dup if + 1- c@ line-feed = negate keyed-lines +! else 2drop then ;

: key ( -- char | -1 )
   typed @ if  typed 2@ over c@ -rot 1 /string typed 2! exit  then
   3 lib  dup line-feed = if 1 keyed-lines +! then ;

\ Take what is typed, reading more if need be. A line feed can only be its last byte.
: take-keys ( -- addr u )  typed @ 0= if /keys read-keys then  typed 2@  typed off ;

\ Read a line and keep up to u1 bytes of it. u2 is its whole length.
: key-line ( addr u1 -- u2 ended? )
   0 max 2>r  0 0 begin  take-keys dup while            ( u2 previous from u ) ( R: addr u1 )
      2dup + 1- c@ line-feed =  dup >r +
      dup if  rot drop  2dup + 1- c@ -rot  then
      r> -rot  4 pick 2r@ rot over min /string          ( u2 previous whole? from u to room )
      rot dup >r min move  rot r> + -rot
      if  carriage-return = +  2r> 2drop false exit  then
   repeat
   2drop  carriage-return = +  2r> 2drop true ;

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
