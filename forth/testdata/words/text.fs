\ Numbers, strings and parsing.

t{ $fF #-12 %101 'a' $-10 -0 -> 255 -12 5 97 -16 0 }t
t{ 12. -1. 4294967296. -> 12 0 -1 -1 0 1 }t
t{ hex 1f #10 decimal -> 31 10 }t
: wide  8388607 8388608 -8388608 -8388609 $80000000 3. ;
t{ wide -> $7FFFFF $800000 $FF800000 $FF7FFFFF 1 31 lshift 3 0 }t
t{ -7 2 /mod  -7 s>d 2 sm/rem  -7 s>d 2 fm/mod -> 1 -4 -1 -3 1 -4 }t
t{ 1000000 1000000 3000 */mod -> 1000 333333333 }t
t{ 5 1 9 within  9 1 9 within  0 5 1 within -> true false true }t
t{ -1 -1 <# #s #> s" 18446744073709551615" compare -> 0 }t

t{ s" abc" s" abd" compare  s" b" s" abc" compare -> -1 1 }t
t{ s" ab" s" abc" compare  s" abc" s" ab" compare  s" " s" " compare -> -1 1 0 }t
t{ s" hello" 2 /string s" llo" compare -> 0 }t
t{ s" a b  " -trailing nip  s"   " -trailing nip -> 3 0 }t
t{ s" haystack" s" st" search rot drop -> 5 true }t
t{ s" haystack" s" ckk" search rot drop -> 8 false }t

: counted  c" abc" ;
t{ counted count s" abc" compare -> 0 }t
: bytes  bounds ?do i c@ loop ;
: escapes  s\" \a\b\e\f\l\m\n\q\r\t\v\z\"\x4a\\é" ;
t{ escapes bytes -> 7 8 27 12 10 13 10 10 34 13 9 11 0 34 74 92 $C3 $A9 }t
t{ s\" a\tb" bytes -> 97 9 98 }t

: compile-string  postpone s" ;
t{ :noname [ compile-string abc" ] ; execute bytes -> 97 98 99 }t

t{ parse-name   word nip  char | parse a b| nip -> 4 3 }t
t{ char , word ,,ab, count bytes -> 97 98 }t
t{ 1 ( a comment
   of two lines ) 2 -> 1 2 }t
t{ refill this is never read
   -> true }t
t{ s" source-id refill" evaluate -> -1 false }t
variable passes
: again?  1 passes +!  passes @ 1 = if restore-input drop then ;
t{ save-input again? passes @ -> 2 }t
