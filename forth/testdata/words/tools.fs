\ The Programming-tools word set, and what Forth 2012 added to others.
t{ : aside n>r 0 nr> ;  1 2 3 2 aside  0 aside -> 1 0 2 3 2 0 0 }t
t{ : base-word 4 ;  synonym alias base-word  alias  : user alias ;  user -> 4 4 }t
t{ synonym when if  synonym done then  : choose when 1 done ;  0 choose 1 choose -> 1 }t
t{ 1 value v  synonym w v  2 to w  v -> 2 }t
t{ synonym text s"  : quoted text abc" nip ;  quoted  text ab" nip -> 3 2 }t
t{ synonym base-word base-word  base-word -> 4 }t

wordlist constant few
get-current few set-current  : one 1 ;  : two 2 ; immediate  : one 11 ;  set-current
t{ :noname name>interpret execute true ; few traverse-wordlist -> 11 2 1 }t
t{ :noname name>string s" one" compare false ; few traverse-wordlist -> 0 }t
t{ :noname true ; wordlist traverse-wordlist -> }t
: compiles ( "name" -- )  parse-name find-name name>compile execute ; immediate
t{ : made compiles dup compiles if 1 compiles then ;  0 made 5 made -> 0 5 1 }t
t{ s" if" find-name name>interpret -> 0 }t
t{ here : gone ; : gone2 ;  forget gone  here -  [defined] gone2 -> 0 false }t

t{ 1 2 2value both  : set to both ;  both  3 4 to both  : get both ;  get  5 6 set both -> 1 2 3 4 5 6 }t
t{ -100. 7 3 m*/  100. 7 -3 m*/  -9. 1 3 m*/ -> -234. -234. -3. }t

create result 20 allot
: gives ( addr1 u1 addr2 u2 -- flag n )  2swap result 20 substitute >r compare 0= r> ;
t{ s" first" s" x" replaces  s" yes" s" X" replaces  s" " s" nil" replaces -> }t
t{ s" a%x%b%nil%%x%" s" ayesbyes" gives -> true 3 }t
t{ s" %%x%% %y%x% %" s" %x% %y%x% %" gives -> true 0 }t
t{ s" 5%x" s" 5%x" gives  s" " s" " gives -> true 0 true 0 }t
t{ s" %x%" result 3 substitute  s" %x%" result 2 substitute nip nip -> result 3 1 -78 }t
t{ result 5 result 2 + 9 substitute nip nip -> -78 }t
t{ s" a%b%" result unescape s" a%%b%%" compare -> 0 }t

\ Going back to an earlier line of a file.
variable passes
: again? ( i*x -- i*x | flag )  1 passes +!  passes @ 1 = if restore-input then ;
t{ save-input 7 drop
   again?
   passes @ -> false 2 }t
t{ s" step.fs" w/o create-file throw  dup s" 1+" rot write-line swap close-file -> 0 0 }t
t{ marker unload  0 require step.fs  require ./step.fs  s" x/../step.fs" ' required catch drop 2drop -> 1 }t
t{ unload  0 require step.fs  include step.fs  s" step.fs" required  s" step.fs" delete-file -> 2 0 }t
t{ 123 close-file  123 free  pad 1 0 write-file  pad 1 pad read-line -> -62 -60 -75 0 false -71 }t
t{ 8 allocate throw 8 allocate throw  swap dup free swap free  rot free -> 0 -60 0 }t

\ Gforth 0.7.3 gets these two wrong.
t{ 8 allocate throw dup -1 resize  -rot over = swap free -> -61 true 0 }t
t{ marker back  get-order few swap 1+ set-order definitions  back  [defined] two get-current -> false forth-wordlist }t
