\ Gforth's further forms of number, and the warning for a literal that wraps.
\ They are tried after names and the standard's forms.

variable dpl        \ the digits after the last point, or -1
variable too-long   \ the digits need more than two cells

: radix-prefix ( addr u -- addr' u' base )
   [char] & skip-char? if 10 exit then
   over 2 2 pick umin s" 0x" same-name?  base @ 34 < and if 2 /string 16 exit then
   prefix>base ;

: add-digit ( ud digit radix -- ud' )
   swap >r ut*  if too-long on then
   2dup r> m+  2swap 2over du> if too-long on then ;

\ Points may come anywhere after the first digit.
: magnitude {: addr u radix -- ud flag :}
   dpl on  too-long off  0.  u 0= if false exit then
   addr u bounds do
      i c@ [char] . =  i addr <> and if dpl off else
         i c@ >digit  dup radix u< 0= if drop false unloop exit then
         radix add-digit  dpl @ 0>= if 1 dpl +! then
      then
   loop true ;

\ The sign may come before the prefix or after it.
: signed-magnitude ( addr u -- ud negative? flag )
   [char] - skip-char? >r  radix-prefix -rot  r@ 0= if rdrop [char] - skip-char? >r then
   rot magnitude r> swap ;

: quoted-char {: addr u -- xchar true | false :}
   u 2 < if false exit then  addr c@ [char] ' <> if false exit then
   addr 1+ xc@+ swap addr u + over -  [char] ' skip-char? drop nip if drop false else true then ;

: s>number? ( addr u -- d flag )
   2dup quoted-char if nip nip 0 true  dpl on exit then
   signed-magnitude >r if dnegate then r> ; 2 takes

: s>unumber? ( addr u -- ud flag )  radix-prefix magnitude ; 2 takes
: s>number   ( addr u -- d )  s>number? drop ; 2 takes

: snumber? ( addr u -- 0 | n -1 | d u )
   s>number? 0= if 2drop 0 exit then  dpl @ dup 0< if nip else 1+ then ; 2 takes

: digit? ( char -- u true | false )  >digit dup base @ u< dup 0= if nip then ; 1 takes
common dpl s>number? s>unumber? s>number snumber? digit?

: wraps? {: addr u size -- flag :}
   addr u signed-magnitude 0= if drop 2drop false exit then
   if  size 1 = if $80000000. else $8000000000000000. then du>  else  nip 0<> size 1 = and  then
   too-long @ or ;

: warn ( addr u -- )  stderr write-file drop ;

\ A loop that evaluates such a literal must not flood the terminal.
20 constant warning-limit
variable #warnings

: ?wraps {: addr u size :}
   addr u size wraps?  #warnings @ warning-limit < and 0= if exit then  1 #warnings +!
   'file-name 2@ warn  s" :" warn  line# @ 0 ['] d>text 10 base-execute warn
   s" : warning: " warn  addr u warn
   size 1 = if s"  does not fit in 32 bits" else s"  does not fit in 64 bits" then warn
   s\" , and wraps\n" warn ;

: other-integer ( addr u -- 0 | n 1 | d 2 )
   2dup 2>r s>number? 0= if 2drop 0 2rdrop exit then
   dpl @ 0< if drop 1 else 2 then  2r> 2 pick ?wraps ;

'other-number @ constant other-literal

\ A byte-order mark before a word is left from joining two files.
:noname ( addr u -- )
   2dup marked? if  drop 3 + source drop - >in ! exit  then
   2dup 2>r other-integer ?dup if 2rdrop number, else 2r> other-literal execute then ;
'other-number !

' ?wraps 'long-number !
