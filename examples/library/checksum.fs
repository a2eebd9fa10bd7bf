\ Needs crc32.wasm as library routine 100.
: crc32 ( addr u -- crc )  100 lib ;
: main ( -- )  s" 123456789" crc32 hex u. decimal cr ;
