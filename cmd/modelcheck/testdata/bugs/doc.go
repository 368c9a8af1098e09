// Package bugs has a broken and a mended version of each of many kinds of concurrency bug.
// The kinds follow Tu, Liu, Song and Zhang, "Understanding Real-World Concurrency Bugs in
// Go" (ASPLOS 2019): misused locks, misused channels, and bugs that do not block.
package bugs
