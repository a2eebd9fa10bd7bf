\ Reading and printing floats.

: skip-sign ( addr u -- addr' u' )  [char] - skip-char? 0= if [char] + skip-char? drop then ;

: skip-digits ( addr u -- addr' u' any? )
   dup >r  begin dup while  over c@ [char] 0 - 10 u< while  1 /string  repeat then  dup r> <> ;

\ This needs no routine, so that a host without floats can tell one from an undefined word.
: float-literal? ( addr u -- flag )
   skip-sign skip-digits >r  [char] . skip-char? drop  skip-digits r> or >r
   over c@ upper [char] E =  over 0> and  r> and  base @ 10 = and
   if  1 /string skip-sign skip-digits drop nip 0=  else 2drop false then ;

:noname ( addr u -- ) ( F: -- | r )
   2dup float-literal? 0= if  [ 'other-number @ compile, ] exit  then
   >float drop  state @ if postpone fliteral then ;  'other-number !

\ The longest text has 326 characters besides its digits.
255 constant precision-limit
600 constant /float-text
0 value float-text
:noname  /float-text carve to float-text ;  starting hook

15 value precision
: set-precision ( u -- )  1 max precision-limit min to precision ; 1 takes

: print-float ( exponent-step -- ) ( F: r -- )
   >r  float-text  dup /float-text precision r> f>text  type space ;

: f.  ( F: r -- )  0 print-float ;
: fs. ( F: r -- )  1 print-float ;
: fe. ( F: r -- )  3 print-float ;

: f>str-rdp ( width decimals least-digits -- addr width ) ( F: r -- )
   2>r  dup /float-text u> if -24 throw then  float-text swap  2dup 2r> f>buf-rdp ; 3 takes

: f.rdp ( width decimals least-digits -- ) ( F: r -- )  f>str-rdp type ; 3 takes

: f.s ( -- )
   fdepth  ." <" dup 0 .r ." > "  begin dup 0> while  1- dup fpick 16 5 11 f.rdp space  repeat drop ;

public precision set-precision f. fs. fe. f>str-rdp f.rdp f.s
