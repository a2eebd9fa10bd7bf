package main

func Example() {
	main()
	// Output:
	// total: 1500
	// spin timed out: true
	// still usable
}
