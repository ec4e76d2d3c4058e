package phylo

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The recorded values are from codeml 4.9j with these settings, but for those that a case names:
const codemlControl = "seqfile = in.phy\ntreefile = in.tree\noutfile = out.txt\nseqtype = 1\nCodonFreq = 2\n" +
	"model = 0\nNSsites = 0\nncatG = 10\nkappa = 2\nomega = 1.3\nfix_alpha = 1\nalpha = 0\n" +
	"fix_rho = 1\nrho = 0\nmethod = 1\n"

const (
	colobineBranch = "Cgu_Can_colobus+Pne_langur"
	lysozymeNewick = "((Hsa_Human,Hla_gibbon)%s,((Cgu_Can_colobus,Pne_langur)%s,Mmu_rhesus)," +
		"(Ssc_squirrelM,Cja_marmoset));"
)

func codonExample(t testing.TB, name string) (*Alignment, *Tree) {
	t.Helper()
	dna, tree := exampleWithTree(t, name)
	return Must(dna.Codons(1)), tree
}

var codonFits sync.Map

// codonFit fits a model to an example once for all the tests. Lysozyme's tree may have
// marks for the hominoids and the colobines.
func codonFit(t *testing.T, example, spec string, marks ...any) *Fit {
	t.Helper()
	key := fmt.Sprint(example, spec, marks)
	if fit, ok := codonFits.Load(key); ok {
		return fit.(*Fit)
	}
	a, tree := codonExample(t, example)
	if marks != nil {
		tree = newickTree(fmt.Sprintf(lysozymeNewick, marks...))
	}
	fit := Must(FitTree(a, tree, Must(ParseModel(spec))))
	codonFits.Store(key, fit)
	return fit
}

func TestCodonFitsMatchCodeml(t *testing.T) {
	type values = map[string]float64
	for _, c := range []struct {
		example, spec, settings string
		marks                   []any
		logL, length            float64
		values                  values
	}{
		{"lysozyme", "GY94", "", nil, -906.017440, 0.557648, values{"kappa": 4.54009, "omega": 0.806633}},
		{"lysozyme", "GY94+F", "CodonFreq = 3", nil, -878.663031, 0.544735, values{"omega": 0.854582}},
		{"lysozyme", "MG94+F1X4", "CodonFreq = 4", nil, -911.100397, 0.550416, values{"omega": 0.820190}},
		{"lysozyme", "MG94", "CodonFreq = 5", nil, -902.720390, 0.556175, values{"omega": 0.806916}},
		{"lysozyme", "GY94+G4", "fix_alpha = 0, ncatG = 4", nil, -895.031913, 0.607967, values{"alpha": 0.416377}},
		{"lysozyme", "GY94+M1a", "NSsites = 1", nil, -902.503872, 0.565277, values{"p0": 0.412713, "omega0": 0}},
		{"lysozyme", "GY94", "model = 2", []any{"", "#1"}, -904.636553, 0.559054,
			values{"omega": 0.685810, "omega#1": 3.505739}},
		{"lysozyme", "GY94", "model = 2", []any{"", "$1"}, -905.464800, 0.558554, values{"omega#1": 1.253952}},
		{"lysozyme", "GY94", "model = 2", []any{"#2", "#1"}, -901.102318, 0.559953,
			values{"omega": 0.539891, "omega#1": 3.646109, "omega#2": 999}},
		{"lysozyme", "GY94+MA", "model = 2, NSsites = 2", []any{"", "#1"}, -901.562791, 0.568825,
			values{"p0": 0.294325, "p1": 0.359624, "omega2": 5.787087}},
		{"lysozyme", "GY94+MA1", "model = 2, NSsites = 2, fix_omega = 1, omega = 1", []any{"", "#1"},
			-902.301501, 0.565962, values{"p0": 0.261773, "p1": 0.324427}},
		{"hiv-env", "GY94+M1a", "NSsites = 1", nil, -1114.641736, 1.919744, values{"p0": 0.484178, "omega0": 0.078848}},
		{"hiv-env", "GY94+M2a", "NSsites = 2", nil, -1106.445004, 2.043091,
			values{"p0": 0.377121, "p1": 0.441688, "omega0": 0.059976, "omega2": 3.625636}},
		{"hiv-env", "GY94+M3", "NSsites = 3, ncatG = 3, omega = 3", nil, -1105.490754, 2.100942, // from 1.3, -1106.39
			values{"p0": 0.530692, "omega0": 0.174554, "omega1": 1.780659, "omega2": 7.141327}},
		{"hiv-env", "GY94+M7{0.1475,?}", "NSsites = 7", nil, -1115.395312, 1.911400, values{"q": 0.118170}},
		{"hiv-env", "GY94+M7", "NSsites = 7, starting at p = 0.00936, q = 0.00514", nil, -1115.357448, 1.929089, nil},
		{"hiv-env", "GY94+M8", "NSsites = 8", nil, -1106.388268, 2.039797,
			values{"p0": 0.799509, "p": 0.167180, "q": 0.148822, "omegaS": 3.470342}},
		{"hiv-env", "GY94+M8a", "NSsites = 8, fix_omega = 1, omega = 1", nil, -1114.579213, 1.921850,
			values{"p0": 0.502732}},
	} {
		fit, what := codonFit(t, c.example, c.spec, c.marks...), fmt.Sprint(c.example, " with ", c.settings, c.marks)
		wantValue(t, what+": log L", 2e-3, fit.LogL, c.logL)
		wantValue(t, what+": tree length", 2e-3, fit.Tree.Length(), c.length)
		for name, want := range c.values {
			wantValue(t, what+": "+name, 1e-3+0.01*want, Must(fit.Model.Param(name)), want)
		}
		if !fit.Converged {
			t.Errorf("%s did not converge", what)
		}
		a, _ := codonExample(t, c.example)
		sites := Must(LikelihoodBySite(a, fit.Tree, Must(ParseModel(fit.Model.String()))))
		wantValue(t, what+": log L from the fit's spec and tree", 1e-6, floats.Sum(sites.LogL), fit.LogL)
	}
}

func TestCodonFitMatchesCodemlLiveUnderAnotherCode(t *testing.T) {
	peerProgram(t, "sh", "-c", "command -v codeml")
	dna, tree := exampleWithTree(t, "ape-mito-genes")
	dna = Must(dna.Range(1, 450))
	t.Chdir(t.TempDir())
	sequences := fmt.Sprintln(dna.Len(), dna.Sites())
	for i, name := range dna.Names() {
		sequences += name + "  " + dna.Sequence(i) + "\n"
	}
	for name, content := range map[string]string{
		"in.phy": sequences, "in.tree": tree.Newick(), "codeml.ctl": codemlControl + "icode = 1\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	peerProgram(t, "sh", "-c", "true")("-c", "codeml codeml.ctl || true")
	out := string(Must(os.ReadFile("out.txt")))
	number := func(before string) float64 {
		return Must(strconv.ParseFloat(regexp.MustCompile(before + ` *(\S+)`).FindStringSubmatch(out)[1], 64))
	}
	fit := Must(FitTree(Must(dna.Codons(2)), tree, GY94))
	branches := Must(fit.BranchDivergence())
	wantValues(t, "log L, omega, dN and dS", 2e-3,
		[]float64{fit.LogL, Must(fit.Model.Param("omega")), branches.DNTree.Length(), branches.DSTree.Length()},
		number(`lnL\(.*\):`), number(`omega \(dN/dS\) =`), number("for dN:"), number("for dS:"))
}

func TestASearchLeavesAnOmegaOfZero(t *testing.T) {
	fit := codonFit(t, "hiv-env", "GY94+M1a")
	atZero := Must(fit.Fix("omega0", 0))
	best := Must(fit.treeProblem().localMaximum(defaultFitSettings(), atZero.x, nil, treeTolerance))
	wantValue(t, "log L", 1e-3, best.LogL, fit.LogL)
}

func TestCodonErrorsAndIntervals(t *testing.T) {
	fit := codonFit(t, "lysozyme", "GY94")
	// The curvature of codeml's profile, with omega fixed 0.05 to either side of its estimate.
	const drops = 906.045275 + 906.041694 - 2*906.017440
	wantValue(t, "standard error", 1e-3, Must(fit.Param("omega")).SE, 0.05/math.Sqrt(drops))
	a, tree := codonExample(t, "lysozyme")
	atLimit := Must(FitTree(a, tree, GY94.Fix("omega", Must(fit.Interval("omega", 0.95)).High)))
	wantValue(t, "the fall to the end of the interval", 2e-3, fit.LogL-atLimit.LogL, 1.9207)
	wantValue(t, "parameters", 0, float64(fit.NumParams()), 11+2+9)
}

func TestBranchDivergenceMatchesCodeml(t *testing.T) {
	d := Must(codonFit(t, "lysozyme", "GY94", "", "#1").BranchDivergence())
	wantValues(t, "sites", 0.06, []float64{d.N, d.S}, 282.2, 107.8)
	wantValues(t, "dN", 1e-4, d.DN,
		0.0207, 0.0076, 0.0115, 0.0130, 0.0328, 0.0130, 0.0154, 0.0058, 0.0359, 0.0121, 0.0070)
	wantValues(t, "dS", 1e-4, d.DS,
		0.0302, 0.0110, 0.0168, 0.0189, 0.0094, 0.0189, 0.0225, 0.0084, 0.0523, 0.0177, 0.0103)
	if d.Branches[4] != colobineBranch || d.Table().At(4, 2).Number < 3.5 {
		t.Errorf("the foreground is not in its place in\n%v", d)
	}
	wantRefusal(t, refusalOf(new(Fit).BranchDivergence()), "codon model")
}

func TestForegroundTakesThePlaceOfMarks(t *testing.T) {
	a, _ := codonExample(t, "lysozyme")
	tree := newickTree(fmt.Sprintf(lysozymeNewick, "#1", ""))
	two, one := Must(FitTree(a, tree, GY94, Foreground(colobineBranch))), Must(FitTree(a, tree, GY94, Foreground()))
	wantValues(t, "log L", 1e-3, []float64{two.LogL, one.LogL}, -904.636553, -906.017440)
	if !slices.Equal(two.Tree.Marked(1), []string{colobineBranch}) || one.Tree.Marked(1) != nil {
		t.Errorf("the fits have the trees %v and %v", two.Tree, one.Tree)
	}
	rooted := Must(two.Tree.RootOn(colobineBranch))
	wantValue(t, "log L with the root on the foreground", 1e-3, Must(FitTree(a, rooted, GY94)).LogL, two.LogL)
	half := Must(FitTree(a, rooted, GY94, Foreground(colobineBranch)))
	if half.NumParams() != two.NumParams()+1 || !strings.Contains(half.String(), "different marks") {
		t.Errorf("with half of the root's branch marked:\n%v", half)
	}
}

func TestLRTKnowsTheCodonPairs(t *testing.T) {
	hiv := func(sites string) *Fit { return codonFit(t, "hiv-env", "GY94+"+sites) }
	lysozyme := func(spec string, marks ...any) *Fit { return codonFit(t, "lysozyme", spec, marks...) }
	ma, ma1, two := lysozyme("GY94+MA", "", "#1"), lysozyme("GY94+MA1", "", "#1"), lysozyme("GY94", "", "#1")
	tail := map[int]func(x float64) float64{ // of the chi-square, by degrees of freedom
		1: func(x float64) float64 { return math.Erfc(math.Sqrt(x / 2)) },
		2: func(x float64) float64 { return math.Exp(-x / 2) },
		4: func(x float64) float64 { return math.Exp(-x/2) * (1 + x/2) },
	}
	for _, c := range []struct {
		null, alt *Fit
		df        int
		factor    float64
		note      string
	}{
		{hiv("M0"), hiv("M3"), 4, 1, "not that it exceeds 1"},
		{hiv("M1a"), hiv("M2a"), 2, 1, "conservative"},
		{hiv("M7"), hiv("M8"), 2, 1, "M8a"},
		{hiv("M8a"), hiv("M8"), 1, 0.5, "omegaS on the boundary"},
		{lysozyme("GY94"), two, 1, 1, ""},
		{two, lysozyme("GY94", "#2", "#1"), 1, 1, ""},
		{Must(two.Fix("omega#1", 1)), two, 1, 1, ""},
		{lysozyme("GY94{?,?,1}", "", "#1"), two, 1, 1, ""},
		{ma1, ma, 1, 0.5, "omega2 on the boundary"},
		{Must(ma.Fix("omega2", 1)), ma, 1, 0.5, "omega2 on the boundary"},
		{Must(ma.Fix("p2", 0)), ma, 1, 0.5, "empties a class"},
		{lysozyme("GY94+M1a"), ma, 2, 1, "relaxed constraint"},
	} {
		test := Must(LRT(c.null, c.alt))
		wantValue(t, test.Name, 1e-9, test.P, c.factor*tail[c.df](2*(c.alt.LogL-c.null.LogL)))
		if test.DF != c.df || !strings.Contains(test.Note, c.note) || c.note == "" && test.Note != "" {
			t.Errorf("got %v", test)
		}
	}
	for part, fits := range map[string][2]*Fit{
		"M1a is no special case of M8": {hiv("M1a"), hiv("M8")},
		"other way round":              {hiv("M8"), hiv("M7")},
		"MA cannot have":               {two, ma},
		"share one in the second":      {lysozyme("GY94", "", "$1"), lysozyme("GY94", "#2", "#1")},
		"foreground branches differ":   {lysozyme("GY94+MA1", "#1", ""), ma},
		"codon frequencies":            {lysozyme("MG94"), two},
	} {
		wantRefusal(t, refusalOf(LRT(fits[0], fits[1])), part)
	}
}

func BenchmarkFitM8(b *testing.B) {
	a, tree := codonExample(b, "hiv-env")
	for b.Loop() {
		Must(FitTree(a, tree, GY94.WithSiteModel("M8"), Workers(1)))
	}
}
