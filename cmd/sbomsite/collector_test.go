package main

import (
	"fmt"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestTheHeapFollowsTheMemory(t *testing.T) {
	for _, mb := range [][3]int64{
		{512, 100, 384}, {512, 400, 450}, {4096, 100, 800}, {65536, 100, 4096}, {4096, 1600, 2400}, {4096, 2400, 3072},
	} {
		testkit.Equal(t, fmt.Sprint("memory and live heap ", mb[:2]), heapLimit(mb[0]<<20, mb[1]<<20)>>20, mb[2])
	}
}

func TestOnlyALargeHeapNearItsGoalIsDue(t *testing.T) {
	for mb, want := range map[[3]uint64]bool{
		{900, 1290, 1500}: false, {900, 1310, 1500}: true, {100, 350, 356}: false,
	} {
		testkit.Equal(t, fmt.Sprint("live, used and goal ", mb), isDue(mb[0]<<20, mb[1]<<20, mb[2]<<20), want)
	}
}
