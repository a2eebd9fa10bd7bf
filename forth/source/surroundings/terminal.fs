\ The screen and the keyboard, which are taken to be an ANSI terminal's.

27 constant escape-key

: form ( -- rows columns )  or-routine form  24 80 ;
: rows ( -- u )  form drop ;
: cols ( -- u )  form nip ;

\ This leaves BASE and the pictured number alone.
: .decimal ( u -- )  10 u/mod ?dup if recurse then  [char] 0 + emit ;

: at-xy ( column row -- )  escape-key emit ." ["  1+ .decimal ." ;"  1+ .decimal ." H" ; 2 takes
: page  ( -- )             escape-key emit ." [2J"  0 0 at-xy ;
: emit? ( -- flag )        true ;

: host-key? ( -- flag )  or-routine key?  true ;
: key?      ( -- flag )  typed @ if true else host-key? then ;
: ekey?     ( -- flag )  key? ;

: next-key ( -- char | -1 )  typed @ 0= if 1 read-keys then  typed 2@ if c@ else drop -1 then ;

: keycodes ( u "names" -- u' )
   begin  >in @ parse-name nip  while  >in !  dup constant  public-flag flag-last  1+  repeat drop ;

$80000000
keycodes k-left k-right k-up k-down k-home k-end k-prior k-next k-insert k-delete
keycodes k-f1 k-f2 k-f3 k-f4 k-f5 k-f6 k-f7 k-f8 k-f9 k-f10 k-f11 k-f12
constant unknown-key

$40000000 constant k-shift-mask
$20000000 constant k-ctrl-mask
$10000000 constant k-alt-mask

: key-at ( char addr u -- x )
   over >r  bounds rot find-char r> -  k-left +  unknown-key umin ;

\ A key sends a letter, or a number and a tilde. The strings are in the order of the
\ codes. Home and End each have two numbers.
: lettered-key ( char -- x )  s" DCABHF    PQRS        " key-at ;
: numbered-key ( u -- x )
   dup 7 = if drop 1 then  dup 8 = if drop 4 then
   s\"     \x01\x04\x05\x06\x02\x03\x0B\x0C\x0D\x0E\x0F\x11\x12\x13\x14\x15\x17\x18" key-at ;

: key-number ( -- u char )  0 begin  key dup [char] 0 - 10 u< while  [char] 0 -  swap 10 * +  repeat ;

: modifiers ( u -- mask )
   1 max 1-  dup 1 and 0<> k-shift-mask and
   over 2 and 0<> k-alt-mask and or  swap 4 and 0<> k-ctrl-mask and or ;

: function-key ( -- x )
   key-number  dup [char] ; = if drop key-number else 1 swap then  swap modifiers >r
   dup [char] ~ = if drop numbered-key else nip lettered-key then  r> or ;

: ekey ( -- x )
   key  dup escape-key <> if exit then  key? 0= if exit then
   next-key  dup [char] [ =  swap [char] O =  or if  key 2drop function-key  then ;

: ekey>char ( x -- x flag )  dup 256 u< ; 1 takes
: ekey>fkey ( x -- x flag )  dup -1 < ; 1 takes

public form rows cols at-xy page emit? key? ekey? ekey ekey>char ekey>fkey
public k-shift-mask k-ctrl-mask k-alt-mask
