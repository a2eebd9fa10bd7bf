\ Input sources: strings, files and the keyboard.

\ Run xt, which sets up a source and interprets it, then return to this source.
: nest ( i*x xt -- j*x n )
   input /input + begin  cell- dup @ >r  dup input = until drop
   catch  dup if locate then
   input begin  r> over !  cell+ dup input /input + = until drop ;

: no-refill ( -- false )  false ;

: interpret-string ( i*x addr u -- j*x )
   source!  -1 'source-id !  ['] no-refill 'refill !  interpret ;

: evaluate ( i*x addr u -- j*x )  ['] interpret-string nest rethrow ; 2 takes

\ Where files were joined, a byte-order mark may start any line.
: marked? ( addr u -- flag )  2 > if  count $EF = swap count $BB = swap c@ $BF = and and  else drop false then ;

: new-line ( addr u -- )
   dup line-limit > if line-too-long throw then
   2dup marked? if 3 /string then
   line# @ 1 = if  2dup s" #!" starts? if drop 0 then  then
   source! ;

: interpret-lines ( i*x -- j*x )
   state @ >r  begin refill while interpret repeat
   state @ r> 0= and if
      last-xt this-xt @ = if last @ name>string else s" :noname" then
      blame -302 throw
   then ;

32 constant file-limit
variable #files   \ being interpreted

: refill-file ( -- flag )
   0 0 'word 2!
   source-id file-position drop
   source-id open? 0= if -37 throw then
   source-id file.line @  dup line-limit 1+ source-id read-line if -37 throw then
   0= if 2drop 2drop false exit then
   2swap 'line-start 2!  1 line# +!  new-line true ;

\ The host watches this, to tell source text, which it decodes, from other files.
variable opening-source

: open-text ( addr -- handle | 0 )
   opening-source on  s\" rb\z" drop open-handle  opening-source off ;

\ Open the file whose name is folder u2, then addr u1.
: try-open {: addr u1 folder u2 -- fileid | 0 :}
   u1 u2 + /name >= if -305 throw then
   new-file dup 0= if -8 throw then  {: file :}
   folder file file.name u2 move  addr u1 file file.name u2 + c-name drop
   file file.name open-text  r/o file attach ;

\ The host keeps the files of forth/library in this folder.
: library-folder ( -- addr u )  s" <library>/" ;

: open-source ( addr u -- fileid )
   dup 0= if -16 throw then
   over c@ [char] / <>  'file-name 2@ folder-length and
   ?dup if  >r 2dup 'file-name 2@ drop r> try-open ?dup if nip nip exit then  then
   2dup 0 0 try-open ?dup if nip nip exit then
   dup 256 < if  2dup library-folder try-open ?dup if nip nip exit then  then
   blame -38 throw ;

: interpret-file ( i*x fileid -- j*x )
   dup 'source-id !  file-name 'file-name 2!
   line# off  ['] refill-file 'refill !  interpret-lines ;

\ Give an open file a buffer for its lines, or close it and throw.
: >source {: file :}
   #files @ file-limit = if  file close-file drop  -304 throw  then
   line-limit 1+ allocate if  file close-file drop  -8 throw  then
   file file.line ! ;

: read-source ( i*x fileid -- j*x )
   1 #files +!  dup >r ['] interpret-file nest
   -1 #files +!  r> close-file drop  rethrow ;

: include-source ( i*x fileid -- j*x )  dup >source  dup file-name remember-file  read-source ;

: included ( i*x addr u -- j*x )  open-source include-source ; 2 takes

: required ( i*x addr u -- i*x )
   open-source  dup file-name included? if close-file drop else include-source then ; 2 takes

: include ( i*x "name" -- j*x )  parse-name included ;
: require ( i*x "name" -- i*x )  parse-name required ;

\ Only the host can decode UTF-16, so such a file is opened again as source.
: utf-16? {: file -- flag :}
   file position d0= 0= if false exit then  file more? drop
   file file.unread 2@ 2 umin  2dup s\" \xFF\xFE" compare 0= >r  s\" \xFE\xFF" compare 0= r> or ;

: include-file ( i*x fileid -- j*x )
   dup r/o usable? 0= if -37 throw then
   dup utf-16? if
      dup file.name open-text  ?dup if  over file.handle @ 5 lib drop  over use-handle  then
   then
   dup >source read-source ; 1 takes

0 value keyboard-buffer
variable keyboard-ended

: refill-keyboard ( -- flag )
   0 0 'word 2!
   keyboard-ended @ if false exit then
   2 reader !  keyed-lines @ 1+  keyboard-buffer line-limit key-line  reader off
   dup keyboard-ended !
   over 0= and if 2drop false exit then
   swap line# !  keyboard-buffer swap new-line true ;

: interpret-keyboard ( i*x -- j*x )
   s" <stdin>" 'file-name 2!  'source-id off
   ['] refill-keyboard 'refill !  interpret-lines ;

: interact ( i*x -- j*x )  ['] interpret-keyboard nest rethrow ;

: source-identity ( -- x )  source-id -1 = if source drop else source-id then ;

: save-input ( -- x1 ... x5 5 )  'line-start 2@ line# @ >in @ source-identity 5 ;

\ Only a file can go back to another line.
: restore-input ( x1 ... xn n -- failed? )
   dup 5 <> if 0 ?do drop loop true exit then  drop
   {: low high line offset identity :}
   identity source-identity <> if true exit then
   line line# @ <> if
      source-id 1+ 2 u< if true exit then
      low high source-id reposition-file if true exit then
      line 1- line# !  refill 0= if true exit then
   then
   offset >in !  false ; 1 takes

: forget-sources ( -- )
   open-files @ begin ?dup while
      dup file.next @ swap  dup file.line @ if close-file then drop
   repeat
   #files off  reader off
   input /input erase  -1 'source-id !  ['] no-refill 'refill ! ;
