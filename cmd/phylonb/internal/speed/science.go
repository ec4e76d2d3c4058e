package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/phylonb/phylonb/phylo"
)

func (b *bench) path(name string) string { return filepath.Join(b.folder, name) }

// output runs a program in the bench's folder, on one thread.
func (b *bench) output(program string, args ...string) (string, error) {
	cmd := b.command(program, args...)
	var complaints strings.Builder
	cmd.Stderr = &complaints
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", program, err, &complaints)
	}
	return string(text), nil
}

func (b *bench) command(program string, args ...string) *exec.Cmd {
	if strings.ContainsAny(program, `/\`) {
		if whole, err := filepath.Abs(program); err == nil {
			program = whole
		}
	}
	cmd := exec.CommandContext(b.ctx, program, args...)
	cmd.Dir, cmd.Env = b.folder, append(os.Environ(), "GOMAXPROCS=1", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	return cmd
}

// simulate evolves sequences under K80+G, makes a share of their sites gaps, and saves them as data.fasta.
func (b *bench) simulate(tree *phylo.Tree, sites int, gaps float64) (*phylo.Alignment, error) {
	a, err := phylo.Simulate(tree, phylo.K80.WithKappa(4).WithGamma(0.7), sites)
	if err != nil {
		return nil, err
	}
	random, rows := rand.New(rand.NewPCG(1, 1)), make([]string, a.Len())
	for i := range rows {
		rows[i] = strings.Map(func(base rune) rune {
			if random.Float64() < gaps {
				return '-'
			}
			return base
		}, a.Sequence(i))
	}
	if a, err = phylo.NewAlignment(a.Names(), rows); err != nil {
		return nil, err
	}
	return a, a.WriteFASTA(b.path("data.fasta"))
}

// ape times work in R after setup, with the alignment in x, and returns the numbers in result.
func (b *bench) ape(o *outcome, setup, work, result string) (numbers []float64, err error) {
	script := fmt.Sprintf(`library(ape)
x <- as.matrix(read.FASTA("data.fasta"))
%s
seconds <- system.time(%s)[["elapsed"]]
cat(format(packageVersion("ape")), sprintf("%%.17g", c(seconds, %s)))
`, setup, work, result)
	if err := os.WriteFile(b.path("peer.R"), []byte(script), 0o600); err != nil {
		return nil, err
	}
	o.theirs, err = median(b.runs, func() (time.Duration, error) {
		text, err := b.output(b.rscript, "peer.R")
		if err != nil {
			return 0, err
		}
		fields := strings.Fields(text)
		if len(fields) < 3 {
			return 0, fmt.Errorf("%s printed only %q", b.rscript, text)
		}
		o.peer, numbers = "ape "+fields[0], make([]float64, len(fields)-1)
		for i, field := range fields[1:] {
			if numbers[i], err = strconv.ParseFloat(field, 64); err != nil {
				return 0, fmt.Errorf("reading what R printed: %w", err)
			}
		}
		seconds := numbers[0]
		numbers = numbers[1:]
		return time.Duration(seconds * float64(time.Second)), nil
	})
	return numbers, err
}

func (b *bench) distances() (o outcome, err error) {
	a, err := b.simulate(phylo.Must(phylo.YuleTree(1000, 0.2)), 10000, 0.01)
	if err != nil {
		return o, err
	}
	theirs, err := b.ape(&o, "", `d <- dist.dna(x, "TN93", pairwise.deletion = TRUE)`, "as.matrix(d)[upper.tri(as.matrix(d))]")
	if err != nil {
		return o, err
	}
	if o.ours, err = b.timed(func() error {
		_, err := phylo.Distances(a, phylo.TN93, phylo.Context(b.ctx))
		return err
	}); err != nil {
		return o, err
	}
	// The timed call counts each pair's own frequencies, which is more work than ape does.
	d, err := phylo.Distances(a, phylo.TN93, phylo.AlignmentFrequencies())
	difference := largestDifference(d.Values(), theirs)
	o.results, o.resultsAgree = fmt.Sprintf("largest difference %.0e", difference), difference < 1e-9
	return o, err
}

func (b *bench) joining() (o outcome, err error) {
	a, err := b.simulate(phylo.Must(phylo.YuleTree(2500, 0.2)), 1000, 0)
	if err != nil {
		return o, err
	}
	theirs, err := b.ape(&o, `d <- dist.dna(x, "JC69")`, "tree <- nj(d)", "sum(tree$edge.length)")
	if err != nil {
		return o, err
	}
	d, err := phylo.Distances(a, phylo.JC69)
	if err != nil {
		return o, err
	}
	var tree *phylo.Tree
	if o.ours, err = b.timed(func() (err error) {
		tree, err = phylo.NeighborJoining(d, phylo.Context(b.ctx))
		return err
	}); err != nil {
		return o, err
	}
	// Ties may be broken differently.
	o.results, o.resultsAgree = fmt.Sprintf("tree length %.4f against %.4f", tree.Length(), theirs[0]), math.Abs(tree.Length()/theirs[0]-1) < 1e-3
	return o, nil
}

func (b *bench) fit() (outcome, error) {
	tree := phylo.Must(phylo.RandomTree(100, 0.016))
	if _, err := b.simulate(tree, 10000, 0); err != nil {
		return outcome{}, err
	}
	topology := regexp.MustCompile(`:[^,();]+`).ReplaceAllString(tree.Newick(), ":0.1")
	if err := os.WriteFile(b.path("data.nwk"), []byte(topology), 0o600); err != nil {
		return outcome{}, err
	}
	args := []string{"-m", "GTR+FO+G4", "-te", "data.nwk"}
	return b.againstIQTree(args, 0.05, func(a *phylo.Alignment) (*phylo.Fit, error) {
		start, err := phylo.ReadTree(b.path("data.nwk"))
		if err != nil {
			return nil, err
		}
		return phylo.FitTree(a, start, phylo.GTR.WithDiscreteGamma(4), phylo.Context(b.ctx))
	})
}

func (b *bench) search() (outcome, error) {
	return b.searchExample("laurasiatherians", "GTR+G4", "GTR+FO+G4")
}

// searchExample takes the name of one model for phylo and for IQ-TREE.
func (b *bench) searchExample(example, ours, theirs string) (outcome, error) {
	if err := phylo.Must(phylo.Example(example)).WriteFASTA(b.path("data.fasta")); err != nil {
		return outcome{}, err
	}
	return b.againstIQTree([]string{"-m", theirs}, 0.5, func(a *phylo.Alignment) (*phylo.Fit, error) {
		return phylo.SearchTree(a, phylo.Must(phylo.ParseModel(ours)), phylo.Context(b.ctx))
	})
}

// againstIQTree has both sides read data.fasta and work on it.
func (b *bench) againstIQTree(args []string, slack float64, work func(*phylo.Alignment) (*phylo.Fit, error)) (o outcome, err error) {
	args = append([]string{"-s", "data.fasta", "-nt", "1", "-seed", "1", "-pre", "peer", "-redo"}, args...)
	if o.theirs, err = b.timed(func() error {
		_, err := b.output(b.iqtree, args...)
		return err
	}); err != nil {
		return o, err
	}
	report, err := os.ReadFile(b.path("peer.iqtree"))
	if err != nil {
		return o, err
	}
	var theirs float64
	if o.peer, theirs, err = readIQTreeReport(string(report)); err != nil {
		return o, err
	}
	var fit *phylo.Fit
	if o.ours, err = b.timed(func() error {
		a, err := phylo.ReadAlignment(b.path("data.fasta"))
		if err == nil {
			fit, err = work(a)
		}
		return err
	}); err != nil {
		return o, err
	}
	o.compareLogL(fit.LogL, theirs, slack)
	return o, nil
}

// compareLogL lets our log-likelihood fall short of theirs by at most slack.
func (o *outcome) compareLogL(ours, theirs, slack float64) {
	o.results = fmt.Sprintf("log L %.2f against %.2f", ours, theirs)
	o.resultsAgree = ours >= theirs-slack && ours <= theirs+30
}

func readIQTreeReport(report string) (version string, logL float64, err error) {
	found := regexp.MustCompile(`(?s)(IQ-TREE \S+).*?Log-likelihood of the tree: (\S+)`).FindStringSubmatch(report)
	if found == nil {
		return "", 0, fmt.Errorf("IQ-TREE's report has no log-likelihood: %.200q", report)
	}
	logL, err = strconv.ParseFloat(found[2], 64)
	return found[1], logL, err
}
