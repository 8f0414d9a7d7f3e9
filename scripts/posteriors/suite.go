package main

import (
	"archive/zip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A suite is a folder of benchmarks/, and one table.
type suite struct {
	name, title string
	draws       int // of a timed run, for slicer and the peers alike
	checkDraws  int // of each chain of a checked run
	compare     func(ours, reference []row) error
}

var suites = []suite{
	{"small", "Small posteriors", 5000, 5000, compareMoments},
	{"large", "Large posteriors", 1000, 2000, compareQuantiles},
	{"bugs", "Centred hierarchies in the BUGS style", 5000, 5000, compareQuantiles},
}

// dataSets gives posteriordb's name for each posterior's data. The others have a simulated.json.
var dataSets = map[string]string{
	"arK": "arK", "eight_schools": "eight_schools", "gauss_mix": "low_dim_gauss_mix", "gp_pois_regr": "gp_pois_regr",
	"kidiq_momiq": "kidiq", "kilpisjarvi": "kilpisjarvi_mod", "logearn_interaction": "earnings", "nes2000": "nes2000",
	"radon": "radon_mn", "sblrc": "sblrc", "wells": "wells_data",

	"drivers": "uk_drivers", "election": "election88", "garch": "garch", "hmm": "hmm_example", "horseshoe": "ovarian",
	"items": "irt_2pl", "lsat": "lsat_data", "lynx_hare": "hudson_lynx_hare", "peregrines": "GLMM_Poisson_data",
	"radon_slopes": "radon_all", "splines": "mcycle_splines", "tracts": "traffic_accident_nyc",
}

const getPosteriordb = "git clone --depth 1 https://github.com/stan-dev/posteriordb"

type posterior struct {
	suite           *suite
	name, dir, data string
	reference       []row
}

func (p *posterior) file(name string) string { return filepath.Join(p.dir, name) }

// program finds a peer's program by its extension: the posterior's own, or the
// one that the suite's linear regressions share. It is "" if there is none.
func (p *posterior) program(extension string) string {
	for _, path := range []string{p.file("model" + extension), p.file("../linear" + extension)} {
		if exists(path) {
			return path
		}
	}
	return ""
}

// choose lists the posteriors that the flags name, suite by suite.
func (j *job) choose() ([]*posterior, error) {
	var all []*posterior
	var names []string
	for name := range strings.SplitSeq(j.suites, ",") {
		at := slices.IndexFunc(suites, func(s suite) bool { return s.name == name })
		if at < 0 {
			return nil, fmt.Errorf("there is no suite %q; the suites are small, large and bugs", name)
		}
		folders, err := os.ReadDir(filepath.Join(j.benchmarks, name))
		if err != nil {
			return nil, err
		}
		for _, folder := range folders {
			if !folder.IsDir() || slices.Contains(names, folder.Name()) {
				continue
			}
			p := &posterior{suite: &suites[at], name: folder.Name(), dir: filepath.Join(j.benchmarks, name, folder.Name())}
			if p.reference, err = readRows(p.file("reference.csv")); err != nil {
				return nil, err
			}
			all, names = append(all, p), append(names, p.name)
		}
	}
	if j.models == "" {
		return all, nil
	}
	wanted := strings.Split(j.models, ",")
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("there is no posterior %q among %s", name, strings.Join(names, ", "))
		}
	}
	return slices.DeleteFunc(all, func(p *posterior) bool { return !slices.Contains(wanted, p.name) }), nil
}

// unpackData sets p.data to a JSON file.
func (j *job) unpackData(p *posterior) error {
	set, fetched := dataSets[p.name]
	if !fetched {
		p.data = p.file("simulated.json")
		return nil
	}
	if j.posteriordb == "" {
		return fmt.Errorf("%s takes its data from posteriordb. Get it with\n  %s\nand add -posteriordb posteriordb; -suites bugs needs no checkout", p.name, getPosteriordb)
	}
	text, err := unzipJSON(filepath.Join(j.posteriordb, "posterior_database", "data", "data", set+".json.zip"))
	if err != nil {
		return fmt.Errorf("the data of %s: %w\n-posteriordb takes the folder made by: %s", p.name, err, getPosteriordb)
	}
	p.data = filepath.Join(j.scratch, p.name+".json")
	return os.WriteFile(p.data, text, 0o644)
}

func unzipJSON(path string) ([]byte, error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = archive.Close() }()
	for _, file := range archive.File {
		// An archive made on macOS has a second entry of the same name for the file's attributes.
		if strings.HasSuffix(file.Name, ".json") && !strings.HasPrefix(file.Name, "__MACOSX/") {
			entry, err := file.Open()
			if err != nil {
				return nil, err
			}
			return io.ReadAll(entry)
		}
	}
	return nil, fmt.Errorf("%s holds no JSON file", path)
}
