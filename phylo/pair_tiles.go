package phylo

import (
	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
	"github.com/phylonb/phylonb/phylo/internal/sitecount"
)

// A pairCounter counts every pair of an alignment, tile by tile.
type pairCounter struct {
	plan   *sitePlan
	detail sitecount.Detail
	groups []weightGroup // nil if bit planes cannot give the detail, or the weights are too varied
	wide   bool          // whether the groups have wide planes
	shared [][]int       // each sequence's sharedSites
}

// A weightGroup is the sites that have one weight and count towards one table.
type weightGroup struct {
	weight float64
	table  int
	sites  []int // nil for all
	planes *sitecount.Planes
	wide   *sitecount.WidePlanes // in place of planes
}

func newPairCounter(plan *sitePlan, detail sitecount.Detail, s *settings) (*pairCounter, error) {
	a := plan.aln
	c := &pairCounter{plan: plan, detail: detail, shared: make([][]int, a.Len())}
	if plan.side == sitecount.States {
		c.groups = groupByWeight(plan)
	} else if detail == sitecount.Matches && plan.ambiguity == skipAmbiguous {
		c.groups = groupByWeight(plan)
		c.wide = c.groups != nil
	}
	for g := range c.groups {
		sites := len(c.groups[g].sites)
		if c.groups[g].sites == nil {
			sites = a.Sites()
		}
		if c.wide {
			c.groups[g].wide = sitecount.NewWidePlanes(a.Len(), sites)
			continue
		}
		c.groups[g].planes = sitecount.NewPlanes(a.Len(), sites, func(letter byte) int {
			return min(int(plan.state[letter]), sitecount.Unknown)
		})
	}
	silent := *s
	silent.progress = nil
	return c, silent.each("", blocksOf(a.Len()), func(_, block int) error {
		for i := block * sitecount.Lanes; i < min((block+1)*sitecount.Lanes, a.Len()); i++ {
			c.pack(i)
		}
		return nil
	})
}

func blocksOf(sequences int) int { return (sequences + sitecount.Lanes - 1) / sitecount.Lanes }

func groupByWeight(plan *sitePlan) []weightGroup {
	if plan.weights == nil && plan.tableOf == nil {
		return []weightGroup{{weight: 1}}
	}
	const sitesCountedInTheTimeOfAGroup = 64
	var groups []weightGroup
	index := map[[2]float64]int{}
	for site := range plan.aln.Sites() {
		weight, table := plan.weight(site), plan.table(site)
		if weight == 0 {
			continue
		}
		key := [2]float64{weight, float64(table)}
		g, seen := index[key]
		if !seen {
			g = len(groups)
			if g*sitesCountedInTheTimeOfAGroup > plan.aln.Sites() {
				return nil
			}
			index[key] = g
			groups = append(groups, weightGroup{weight: weight, table: table})
		}
		groups[g].sites = append(groups[g].sites, site)
	}
	return groups
}

func (c *pairCounter) pack(i int) {
	row := c.plan.aln.row(i)
	c.shared[i] = c.plan.sharedSites(i)
	for _, group := range c.groups {
		letters := row
		if group.sites != nil {
			letters = make([]byte, len(group.sites))
			for k, site := range group.sites {
				letters[k] = row[site]
			}
		}
		if c.wide {
			group.wide.Set(i, letters, &c.plan.state)
		} else {
			group.planes.Set(i, letters)
		}
	}
}

// A pairCursor is one worker's place in a pairCounter.
type pairCursor struct {
	*pairCounter
	tiles  []*sitecount.Tile // one for each group
	room   []float64
	sample pairSample
}

func (c *pairCounter) cursor() *pairCursor {
	cursor := &pairCursor{pairCounter: c, room: c.plan.room()}
	cursor.sample.alphabet = c.plan.alphabet
	if c.wide {
		cursor.sample.alphabet, cursor.sample.counts = alphabet.Binary, cursor.room[:4]
		return cursor
	}
	for range c.groups {
		cursor.tiles = append(cursor.tiles, sitecount.NewTile(c.detail))
	}
	return cursor
}

// move counts the sequences from first to before end, all of one block, against another block.
func (c *pairCursor) move(first, end, block int) {
	for g, tile := range c.tiles {
		tile.Count(c.groups[g].planes, first, end, block)
	}
}

// pair returns a pair of the current tile, which lasts until the next call.
func (c *pairCursor) pair(i, j int) *pairSample {
	c.sample.names = [2]string{c.plan.aln.names[i], c.plan.aln.names[j]}
	if c.wide {
		return c.matches(i, j)
	}
	clear(c.room)
	switch {
	case c.groups == nil:
		c.plan.addPlain(c.room, i, j)
	case c.groups[0].sites == nil:
		c.tiles[0].Table(i, j, (*[16]float64)(c.room))
	default:
		var part [16]float64
		for g, tile := range c.tiles {
			tile.Table(i, j, &part)
			markov.AddScaled(c.room[16*c.groups[g].table:], c.groups[g].weight, part[:])
		}
	}
	if c.plan.ambiguity != skipAmbiguous {
		c.plan.addShared(c.room, i, j, c.shared[i], c.shared[j])
	}
	c.sample.counts = c.plan.compact(c.room)
	return &c.sample
}

// matches returns a pair as a table of two states, whose first row has the sites that agree and those that differ.
func (c *pairCursor) matches(i, j int) *pairSample {
	n := c.sample.counts
	n[0], n[1] = 0, 0
	for g := range c.groups {
		group := &c.groups[g]
		known, different := group.wide.Compare(i, j)
		n[0] += group.weight * float64(known-different)
		n[1] += group.weight * float64(different)
	}
	return &c.sample
}

// A pairJob is the pairs of some rows of the triangle with some of its blocks of columns.
type pairJob struct{ firstRow, endRow, firstBlock, endBlock int }

// pairJobs cuts the triangle into squares whose rows stay in the second-level
// cache, or into strips of eight pairs if each pair takes long.
func pairJobs(sequences int, slow bool) (jobs int, job func(k int) pairJob) {
	side, strips := min(8, 1+blocksOf(sequences)/16), 1
	if slow {
		side, strips = 1, sitecount.Lanes
	}
	rows, squares := side*sitecount.Lanes, (blocksOf(sequences)+side-1)/side
	return triangleIndex(squares+1, 0) * strips, func(k int) pairJob {
		down, across := trianglePlace(k / strips)
		first := (down-1)*rows + k%strips
		return pairJob{first, min(first+rows/strips, sequences), across * side, (across + 1) * side}
	}
}

// each calls visit for every pair of sequences i > j, on all workers. The
// pair lasts only as long as the call.
func (c *pairCounter) each(
	s *settings, task string, slow bool, visit func(worker, i, j int, p *pairSample) error,
) error {
	const lanes = sitecount.Lanes
	jobs, jobAt := pairJobs(c.plan.aln.Len(), slow)
	cursors := make([]*pairCursor, min(s.workers, jobs))
	return s.each(task, jobs, func(worker, k int) error {
		if cursors[worker] == nil {
			cursors[worker] = c.cursor()
		}
		cursor, job := cursors[worker], jobAt(k)
		for block := job.firstBlock; block < job.endBlock; block++ {
			for first := max(job.firstRow, block*lanes); first < job.endRow; first += lanes {
				end := min(first+lanes, job.endRow)
				cursor.move(first, end, block)
				for i := first; i < end; i++ {
					for j := block * lanes; j < min((block+1)*lanes, i); j++ {
						if err := visit(worker, i, j, cursor.pair(i, j)); err != nil {
							return err
						}
					}
				}
			}
		}
		return nil
	})
}
