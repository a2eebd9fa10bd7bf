\ Extended characters, in UTF-8.

: xc-size ( xchar -- u )  dup $80 u< if drop 1 exit then  dup $7FF u> swap $FFFF u> + 2 >-< ; 1 takes
: lead>size ( char -- u )  dup $BF > over $DF > + swap $EF > + 1 >-< ;
: x-size ( addr u -- u' )  if c@ lead>size else drop 0 then ; 2 takes

: xc@+ ( addr -- addr' xchar )
   count  dup $C0 < if exit then
   dup lead>size >r  $7F r@ rshift and
   r> 1 do  6 lshift swap count $3F and rot or  loop ; 1 takes

: xc!+ {: xchar addr -- addr' :}
   xchar xc-size {: u :}
   xchar u 1 ?do  dup $3F and $80 or addr u + i - c!  6 rshift  loop
   u 1 > if $FF00 u rshift or then  addr c!  addr u + ; 2 takes

: xc!+? ( xchar addr u -- addr' u' flag )
   2 pick xc-size over u> if rot drop false exit then
   over + >r xc!+ r> over - true ; 3 takes

: xc@    ( addr -- xchar )  xc@+ nip ; 1 takes
: xchar+ ( addr -- addr' )  dup c@ lead>size + ; 1 takes
: xchar- ( addr -- addr' )  begin 1- dup c@ $C0 and $80 <> until ; 1 takes
: +x/string ( addr u -- addr' u' )  2dup x-size /string ; 2 takes
: x\string- ( addr u -- addr u' )   over + xchar- over - ; 2 takes

\ Columns on a terminal: none for the main combining marks, two for East Asian scripts and emoji.
: xc-width {: xchar -- u :}
   xchar $300 $370 within  xchar $200B $2010 within or  xchar $FE00 $FE10 within or if 0 exit then
   xchar $1100 $1160 within  xchar $2E80 $A4D0 within or  xchar $AC00 $D7A4 within or
   xchar $F900 $FB00 within or  xchar $FF01 $FF61 within or  xchar $1F300 $1FB00 within or
   xchar $20000 $3FFFE within or  1 >-< ; 1 takes

: x-width ( addr u -- columns )
   0 -rot bounds begin 2dup u> while  xc@+ xc-width >r rot r> + -rot  repeat 2drop ; 2 takes

create xchar-buffer  4 allot
: xchar>text ( xchar -- addr u )  xchar-buffer tuck xc!+ over - ;
: xemit ( xchar -- )  xchar>text type ; 1 takes
: xhold ( xchar -- )  xchar>text holds ; 1 takes
: xc,   ( xchar -- )  xchar>text bytes, ; 1 takes

: xkey ( -- xchar | -1 )
   key  dup $C0 < if exit then
   dup xchar-buffer c!  lead>size 1 do  key xchar-buffer i + c!  loop  xchar-buffer xc@ ;

common xc-size x-size xc@+ xc!+ xc!+? xc@ xchar+ xchar- +x/string x\string- xemit xhold xc, xkey
common xc-width x-width
