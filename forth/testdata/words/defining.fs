\ Defining words and the dictionary.

t{ 5 value five  : get five ;  : set to five ;  five get -> 5 5 }t
t{ 6 to five get  7 set five -> 6 7 }t

defer action
: act action 1+ ;
: become is action ;
t{ ' negate is action  3 action  3 act -> -3 -2 }t
t{ ' abs become  action-of action  ' action defer@ -> ' abs dup }t
t{ ' 2* ' action defer!  4 ' action execute -> 8 }t

: array  create cells allot  does> swap cells + ;
3 array row
: second 1 row ;
t{ second  1 ' row execute -> ' row >body cell+ dup }t
t{ 10 buffer: ten  here ten - -> 10 }t
t{ 1 2 2constant pair  : pairs pair pair ;  pairs -> 1 2 1 2 }t

2variable both
: both!  both 2! ;
: both@  both 2@ ;
t{ 1 2 both!  both @  both cell+ @  both@ -> 2 1 1 2 }t
: flip  both cell+ both do  i 2@ swap i 2!  cell +loop ;
t{ flip both 2@ -> 2 1 }t

: MiXeD 1 ;
t{ mixed MIXED -> 1 1 }t
t{ : mixed mixed 1+ ;  mixed -> 2 }t
: look  bl word find nip ;
t{ look dup  look if  look no-such -> -1 1 0 }t

t{ here marker undo  : mixed 3 ;  : fresh ;  undo  here = -> true }t
t{ mixed  [defined] fresh  [defined] undo -> 2 false false }t

\ Enough names to outgrow the hash table, and a marker from before it grew.
: define-many  0 do  i  i 0 <# #s s" constant w" holds #> pad swap 2dup 2>r move 2r> evaluate  loop ;
marker shrink
t{ 2500 define-many  w0 w1234 w2499 mixed -> 0 1234 2499 2 }t
t{ shrink  [defined] w5  mixed -> false 2 }t

: compile-both  ['] dup compile, postpone * ; immediate
t{ : square compile-both ;  7 square -> 49 }t
: cube  dup dup * * ; inline
t{ : cubes cube 1+ cube ;  2 cubes -> 729 }t
: pair-trip  2>r 2r@ 2r> ;
t{ 1 2 pair-trip -> 1 2 1 2 }t
t{ unused 8 allot unused - -> 8 }t
t{ s" max-n" environment?  s" dup" environment? -> $7FFFFFFF true false }t
