\ The Search-order word set.
wordlist constant first   wordlist constant second
: push ( wid -- )  >r get-order r> swap 1+ set-order ;

t{ get-current  first set-current  : which 1 ;  second set-current  : which 2 ; immediate  set-current -> }t
t{ [defined] which -> false }t
t{ first push which  second push which  previous which  previous -> 1 2 1 }t
t{ s" WHICH" first search-wordlist nip  s" which" second search-wordlist nip -> -1 1 }t
t{ s" dup" first search-wordlist -> 0 }t
t{ first push definitions get-current  previous definitions get-current -> first forth-wordlist }t
t{ first push also get-order  previous previous -> get-order first first rot 2 + }t
t{ first push forth get-order  previous -> get-order forth-wordlist swap 1+ }t
: blind ( -- n )  get-order  0 set-order  s" dup" ['] evaluate catch >r 2drop  set-order r> ;
t{ blind -> -13 }t
