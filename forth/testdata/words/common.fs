\ Common practice. Gforth 0.7.3 passes these too.
t{ 0 0<= 1 0<= 0 0>= -1 0>= -> true false true false }t
t{ 1 -1 u<= 1 -1 u>= 1 -1 umin -> true false 1 }t
t{ 1. 2. d> 2. 1. d>= 1. 1. d<> -1. 1. du> -1. d0> 0. d0<= -> false true false true false true }t
t{ 1 2 3 under+  1 2 3 4 2nip  1 2 3 4 2tuck -> 4 2  3 4  3 4 1 2 3 4 }t
t{ 47. 10 ud/mod -> 7 4. }t
t{ create pair 1 2 2,  pair 2@ -> 1 2 }t
t{ $FFFE pad 1+ w!  pad 1+ uw@  pad 1+ sw@  -5 pad 1+ l!  pad 1+ sl@ -> $FFFE -2 -5 }t

\ Literals
t{ 'a 'a' 0x1F 0X1f &10 -$10 -#3 '' -> 97 97 31 31 10 -16 -3 39 }t
t{ 1.25 dpl @ -> 125. 2 }t
t{ : literals 'b 0x10 1.5 ;  literals -> 98 16 15. }t
t{ s" -12" s>number?  s" 1x" s>number? nip nip  s" $10" s>unumber? -> -12. true false 16. true }t
t{ s" 12" snumber?  s" x" snumber? -> 12 -1 0 }t
t{ : 'z 1 ;  : 0x2 3 ;  'z 0x2 -> 1 3 }t

\ Strings
t{ s" ab" s" ab" str=  s" ab" s" b" str<  s" abc" s" ab" string-prefix?  s" a" s" ab" string-prefix? -> true true true false }t
t{ s" a,b" ', scan s" ,b" str=  s" ab" ', scan nip  s" ,,b" ', skip s" b" str= -> true 0 true }t
t{ s" abc" s" ABD" capscompare  'a toupper -> -1 'A }t
t{ s" ab" pad place  s" cd" pad +place  pad count s" abcd" str= -> true }t
t{ create quoted ," abc"  quoted count s" abc" str= -> true }t
t{ s" ab" s" cd" s+ s" e" append s" abcde" str= -> true }t
t{ s" kept" 2constant kept  20 0 [do] s" other" 2drop [loop]  kept s" kept" str= -> true }t
t{ : pictures <<# 12. #s #> <<# 34. #s #> s" 34" str= >r #>> s" 12" str= #>> r> ;  pictures -> true true }t
t{ $20AC pad 9 xc!+? nip nip  pad xc@+ swap pad -  $1F600 xc-size  pad xchar+ xchar- pad = -> true $20AC 3 4 true }t

\ Control
t{ : up +do i loop ;  3 1 up 1 3 up -> 1 2 }t
t{ : down -do i 2 -loop ;  0 5 down 0 4 down 4 4 down -> 5 3 1 4 2 }t
t{ : counted for i next ;  2 counted 0 counted -> 2 1 0 0 }t
t{ : indices 8 7 do 6 5 do 4 3 do i j k i' loop loop loop ;  indices -> 3 5 7 4 }t
t{ : nonzero ?dup-if 1+ endif ;  0 nonzero 4 nonzero -> 5 }t
t{ : early ?exit 1 ;  true early false early -> 1 }t
t{ : factorial recursive dup 1 > if dup 1- factorial * then ;  5 factorial -> 120 }t
t{ 3 0 [do] [i] 2 0 [do] 9 [loop] [loop]  1 [for] [i] [next] -> 0 9 9 1 9 9 2 9 9 1 0 }t
t{ [ifdef] dup 1 [ifundef] dup 2 [endif] [else] [ifdef] dup 3 [then] [then] -> 1 }t
t{ : tried try throw 0 iferror 1+ then endtry ;  0 tried 5 tried nip -> 0 6 }t
t{ : restored { n } 1 try drop 2 n throw 0 restore endtry n ;  0 restored 7 restored rot drop -> 2 0 0 7 7 }t
t{ : outside try { n } n throw 0 endtry-iferror nip 1+ then ;  0 outside 3 outside -> 0 4 }t
t{ : asserts assert( dup 0> ) assert3( 0 ) ;  1 asserts  0 ' asserts catch nip 0<> -> 1 true }t

\ Compiling and defining
t{ : twice ]] dup + 1 + [[ ; immediate  : odd twice [ 2 3 * ]l ;  4 odd -> 9 6 }t
t{ s" named" nextname 7 constant  named -> 7 }t
t{ noname : 8 ;  latestxt execute  :noname 9 ; latestxt = -> 8 true }t
t{ ' + alias plus  : sum plus ;  1 2 plus 3 sum -> 6 }t
t{ create five 5 , does> @ ;  five  ' five >body body> ' five = -> 5 true }t
t{ defer chain  :noname 1 ; is chain  :noname defers chain 2 ; is chain  chain -> 1 2 }t
t{ :noname 1 ; :noname 2 postpone literal ; interpret/compile: both  : compiled both ;  both compiled -> 1 2 }t
t{ s" given" ' variable execute-parsing  3 given !  given @ -> 3 }t
t{ ' dup >name name>string s" dup" str= -> true }t
t{ table constant exact  get-current exact set-current : Aa ; set-current -> }t
t{ s" Aa" exact search-wordlist nip  s" aa" exact search-wordlist -> -1 0 }t
t{ struct  char% field >tag  cell% 2 * field >cells  end-struct node% -> }t
t{ 0 >tag 0 >cells node% %size  node% %allot cell mod -> 0 cell 3 cells 0 }t
t{ 1 2 2>r 3 >r r@ r> 2r> -> 3 3 1 2 }t
t{ : pair: 2 1 const-does> - f>d ;  5 3 7e pair: made  made -> 2 7. }t
t{ struct cell% create-field first cell% create-field second 2drop  second @ -> cell }t
t{ s\" \033\101\0" drop count swap count swap c@ -> 27 65 0 }t
t{ : rooted 2>r get-order 2r> also root context @ search-wordlist dup if nip then >r set-order r> ; -> }t
t{ s" forth" rooted  s" dup" rooted -> -1 0 }t
