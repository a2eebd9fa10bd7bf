\ MARKER and FORGET.

: forget-latest ( -- )
   latest @  dup >chain @ over name>string bucket !
   >previous @ latest !  -1 #names +! ;

: forget-from ( addr -- )
   begin latest @ over u< 0= while forget-latest repeat
   begin causes @ over u< 0= while  causes @ @ causes !  repeat
   dp !  latest @ last ! ;

begin-structure /marker
   field: marker.here
   field: marker.buckets
   field: marker.#buckets
   field: marker.current
   field: marker.#included
   /order +field marker.order
end-structure

: marker ( "name" -- )
   here buckets @ #buckets @ {: start table size :}
   create  start , table , size ,  current @ , #included @ ,  #order /order bytes,
   does> {: saved :}
      saved marker.here @ forget-from
      saved marker.current @ current !  saved marker.order #order /order move
      saved marker.#included @ forget-files
      saved marker.buckets @ buckets @ <> if
         saved marker.buckets @ buckets !  saved marker.#buckets @ #buckets !  rehash
      then ;

: forget ( "name" -- )
   needed-name 2dup current @ find-name-in  dup 0= if drop blame -13 throw then  nip nip
   dup dp-floor @ u< if -15 throw then
   forget-from  buckets @ here u> if #buckets @ new-table then ;
