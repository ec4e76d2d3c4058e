package phylo

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Samples holds what some estimates came to in each replicate of a simulation.
// It is the result of [SimulateDistances], [ParametricBootstrap] and [BootstrapLRT].
type Samples struct{ runs *experiment }

const samplesKind = "Samples"

func samplesOf(e *experiment, err error) (*Samples, error) {
	if err != nil {
		return nil, err
	}
	return &Samples{e}, nil
}

func (s *Samples) experiment() *experiment {
	if s == nil {
		return nil
	}
	return s.runs
}

// Names returns the names of the quantities that were estimated.
func (s *Samples) Names() []string {
	if s.experiment() == nil {
		return nil
	}
	return slices.Clone(s.runs.Columns)
}

func (s *Samples) find(name string) (int, error) {
	if s.experiment() == nil {
		return 0, errNoReplicates
	}
	return findParameter(s.Names(), name, "this simulation")
}

// Values returns a quantity's estimate in each replicate, in order. It is NaN
// where there is none, as when the sequences are saturated.
func (s *Samples) Values(name string) ([]float64, error) {
	column, err := s.find(name)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(s.runs.Runs))
	for i, r := range s.runs.Runs {
		values[i] = r.Values[column]
	}
	return values, nil
}

// sorted returns the estimates that exist, in order of size, and a caution if some do not.
func (s *Samples) sorted(name string) (values []float64, column int, note string, err error) {
	if column, err = s.find(name); err != nil {
		return nil, 0, "", err
	}
	values = s.runs.defined(column)
	slices.Sort(values)
	switch missing := len(s.runs.Runs) - len(values); {
	case len(values) == 0:
		err = fmt.Errorf("%s: %w in every replicate", name, ErrUndefined)
	case missing > 0:
		note = fmt.Sprintf("leaves out %d of %d replicates, which have no estimate", missing, len(s.runs.Runs))
	}
	return values, column, note, err
}

// Mean returns the mean of a quantity over the replicates. Its SE is their
// standard deviation, which is the standard error of a single estimate.
func (s *Samples) Mean(name string) (Estimate, error) {
	values, column, note, err := s.sorted(name)
	if err != nil {
		return Estimate{}, err
	}
	mean, sd := stat.MeanStdDev(values, nil)
	return Estimate{Value: mean, SE: sd, Name: s.runs.Columns[column], Note: note}, nil
}

// Interval returns the range of the middle share, such as 0.95, of a
// quantity's estimates: the percentile interval.
func (s *Samples) Interval(name string, level float64) (Interval, error) {
	values, column, note, err := s.sorted(name)
	if err != nil {
		return Interval{}, err
	}
	if !(level > 0 && level < 1) {
		return Interval{}, fmt.Errorf("the level must be between 0 and 1, such as 0.95, not %v", level)
	}
	outside := min(int(float64(len(values))*(1-level)/2+1e-9), (len(values)-1)/2)
	return Interval{
		Low: values[outside], High: values[len(values)-1-outside], Level: level,
		Name: s.runs.Columns[column], Note: note,
	}, nil
}

// PValue returns how often a quantity is at least as large in a replicate as
// in the real data, counting those data as one more replicate: (k+1)/(n+1). For
// the "statistic" of [BootstrapLRT] it is the P value of the test.
func (s *Samples) PValue(name string) (float64, error) {
	values, column, _, err := s.sorted(name)
	if err != nil {
		return 0, err
	}
	const precision = 1e-6 // of a maximised likelihood
	below, _ := slices.BinarySearch(values, s.runs.Original.Values[column]-precision)
	return float64(len(values)-below+1) / float64(len(values)+1), nil
}

// Merge pools two ranges of the replicates of one simulation. It is an error if
// they overlap, or differ in anything else.
func (s *Samples) Merge(other *Samples) (*Samples, error) {
	return samplesOf(mergeExperiments(s.experiment(), other.experiment()))
}

// Save writes the whole result to a JSON file, for [ReadSamples].
func (s *Samples) Save(path string) error { return s.experiment().save(path) }

// ReadSamples reads files from [Samples.Save], in any order, and merges them.
func ReadSamples(paths ...string) (*Samples, error) {
	return samplesOf(readExperiment(samplesKind, paths))
}
