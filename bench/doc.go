// Bench measures the library beside its Go peers, and calls each row a win, level
// or a loss against the best of them.
//
//	go run ./bench                       # the main rows, in under 30 seconds
//	go run ./bench -full -html out.html  # the whole matrix, in several minutes
//	go run ./bench -full -list           # the names of all the rows
//	go run ./bench -filter '^mpmc/try' -duration 1s
//	go test -bench . ./bench             # the same workloads; add -full for all
//
// The tables go to standard output, coloured on a terminal unless NO_COLOR is
// set, and progress goes to standard error. The exit status is 1 if a contender
// gave a wrong result or a file could not be written, and 2 for a bad command
// line. An interrupt ends the run and reports the rounds finished so far. The
// flags are:
//
//	-full             choose from the full matrix, not only the default rows
//	-filter regexp    run only the workloads whose names match; if no default row
//	                  matches, choose from the full matrix
//	-list             print the names of the chosen rows, and measure nothing
//	-duration d       time to measure each contender in each row (default 75ms)
//	-benchstat file   write every sample in benchstat's format
//	-markdown file    write the tables as Markdown
//	-html file        write the tables with plots, as one page
//	-svg file         plot the headline rows, or all rows if the run has none
//	-cpuprofile file  write a CPU profile, tagged by "workload" and "impl"
//
// [Benchmarks] gives the method and explains the rows' names.
//
// [Benchmarks]: https://github.com/fenceline-go/fenceline/blob/main/docs/benchmarks.md
package main
