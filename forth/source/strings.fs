\ Strings, and the words that parse them.

: compare ( addr1 u1 addr2 u2 -- n )
   or-routine compare
   rot 2dup >-< >r  umin bounds ?do
      count i c@ - ?dup if  nip 0< 1 or  unloop rdrop exit  then
   loop
   drop r> dup if 0< 1 or then ; 4 takes

: -trailing ( addr u -- addr u' )
   begin dup while  2dup + 1- c@ bl = while  1-  repeat then ; 2 takes

: starts? ( addr1 u1 addr2 u2 -- flag )  rot over umin -rot compare 0= ;

: search ( addr1 u1 addr2 u2 -- addr3 u3 flag )
   or-routine search
   2>r 2dup begin  dup r@ >= while
      2dup 2r@ starts? if 2swap 2drop  2r> 2drop  true exit then
      1 /string
   repeat
   2drop 2r> 2drop false ; 4 takes

: ?counted ( u -- u )  dup 255 u> if -18 throw then ;
: place ( addr1 u addr2 -- )  2dup 2>r  1+ swap ?counted move  2r> c! ; 3 takes

\ Text in a definition lies in line, and the code jumps over it.
: start-text ( -- orig addr )  postpone ahead here ;
: end-text   ( orig addr -- )  align >r postpone then r> lit, ;

: sliteral ( addr u -- )  2>r start-text 2r@ bytes, end-text  r> lit, rdrop ; directive

: parse" ( "text" -- addr u )  [char] " parse ;

: c" ( "text" -- )  start-text  parse" ?counted dup c, bytes,  end-text ; directive
: ." ( "text" -- )  parse" state @ if postpone sliteral postpone type else type then ; dual
: .( ( "text" -- )  [char] ) parse type ; immediate

\ Interpreted strings take turns in buffers of LINE-LIMIT bytes.
8 constant #transients
0 value transients
variable turn

: ?line ( u -- u )  dup line-limit u> if -18 throw then ;

: transient ( addr u -- addr' u )
   ?line  turn @ 1+ #transients mod dup turn !  line-limit * transients +
   swap 2dup 2>r move 2r> ;

: string-literal ( addr u -- | addr' u )  state @ if postpone sliteral else transient then ;

: s" ( "text" -- | addr u )  parse" string-literal ; dual

\ LINE-LIMIT bytes, where S\" builds its text. The image itself needs them too.
line-limit carve value escaped
variable #escaped

: >escaped  ( char -- )  #escaped @ 1+ ?line #escaped !  escaped #escaped @ + 1- c! ;
: next-char ( -- char | -1 )  parse-area tuck u> if c@ 1 >in +! else drop -1 then ;
: hex-digit ( -- u )  next-char >digit  dup 16 u< 0= if -24 throw then ;

: escape ( char -- )
   case
      [char] a of 7 endof           [char] b of 8 endof
      [char] e of 27 endof          [char] f of 12 endof
      [char] l of line-feed endof   [char] n of line-feed endof
      [char] q of [char] " endof    [char] r of carriage-return endof
      [char] t of 9 endof           [char] v of 11 endof
      [char] z of 0 endof           -1 of [char] \ endof
      [char] m of carriage-return >escaped line-feed endof
      [char] x of hex-digit 16 * hex-digit + endof
      dup
   endcase >escaped ;

: octal-next? ( -- flag )  parse-area tuck u> if c@ >digit 8 u< else drop false then ;
: octal-escape ( -- )  0  3 0 do  octal-next? if 8 * next-char >digit + then  loop >escaped ;

: parse\" ( "text" -- addr u )
   #escaped off
   begin  next-char  dup [char] " <> over 0< 0= and  while
      dup [char] \ <> if >escaped else  drop octal-next? if octal-escape else next-char escape then  then
   repeat drop  escaped #escaped @ ;

: s\" ( "text" -- | addr u )  parse\" string-literal ; dual

0 value word-buffer

: skip-delimiters ( char -- )
   begin  parse-area tuck u> while  c@ over = while  1 >in +!  repeat else drop then drop ;

: word ( char "text" -- c-addr )
   dup bl = if drop parse-name else dup skip-delimiters parse then
   word-buffer place  word-buffer ; 1 takes

: find ( c-addr -- c-addr 0 | xt 1 | xt -1 )
   dup count find-name  dup if  nip dup >xt @  swap immediate? 0= 1 or  then ; 1 takes
