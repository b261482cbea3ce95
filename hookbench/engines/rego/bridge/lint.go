package main

import (
	"context"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/open-policy-agent/regal/pkg/config"
	"github.com/open-policy-agent/regal/pkg/linter"
	"github.com/open-policy-agent/regal/pkg/rules"
	"gopkg.in/yaml.v3"
)

// One prepared linter is kept: it is large, and not safe for two requests at once.
var regal struct {
	sync.Mutex
	key     string
	linter  linter.Linter
	ignored []string
}

func lintOp(ctx context.Context, req *request) (result, error) {
	regal.Lock()
	defer regal.Unlock()
	if key := fmt.Sprint(req.Off, req.Config); key != regal.key {
		// Not the request's context: the next request needs this work even if this one is cancelled.
		if err := prepareLinter(req); err != nil {
			return nil, failure{"lint-config", err.Error()}
		}
		regal.key = key
		debug.FreeOSMemory()
	}
	findings := []result{}
	input, err := rules.InputFromMap(req.Modules, nil)
	if err != nil || len(req.Modules) == 0 {
		return result{"findings": findings, "ignored": regal.ignored}, nil
	}
	report, err := regal.linter.WithInputModules(&input).Lint(ctx)
	for _, one := range report.Violations {
		findings = append(findings, result{
			"at":   place{one.Location.File, max(one.Location.Row, 1), max(one.Location.Column, 1)},
			"end":  one.Location.End,
			"rule": one.Title, "category": one.Category, "description": one.Description,
		})
	}
	return result{"findings": findings, "ignored": regal.ignored}, err
}

// prepareLinter takes from the config only the settings of Regal's own rules and the files to ignore:
// the rest can name a URL, a file, or code to run. req.Off names rules that are off unless it sets them.
func prepareLinter(req *request) error {
	var written map[string]any
	if err := yaml.Unmarshal([]byte(req.Config), &written); err != nil {
		return err
	}
	stock, err := linter.NewLinter().GetConfig()
	if err != nil {
		return err
	}
	ignored := []string{}
	maps.DeleteFunc(written, func(key string, _ any) bool {
		if key != "rules" && key != "ignore" {
			ignored = append(ignored, key)
		}
		return key != "rules" && key != "ignore"
	})
	off := slices.Clone(req.Off)
	categories, _ := written["rules"].(map[string]any)
	for category, members := range categories {
		if stock.Rules[category] == nil && category != "default" {
			ignored = append(ignored, "rules."+category)
			delete(categories, category)
		} else if members, isMap := members.(map[string]any); isMap && category != "default" {
			for name := range members {
				off = slices.DeleteFunc(off, func(rule string) bool { return rule == name })
				if _, known := stock.Rules[category][name]; !known && name != "default" {
					ignored = append(ignored, strings.Join([]string{"rules", category, name}, "."))
					delete(members, name)
				}
			}
		}
	}
	configured := linter.NewLinter().WithDisabledRules(off...)
	if len(written) > 0 {
		var settings config.Config
		kept, _ := yaml.Marshal(written)
		if err := yaml.Unmarshal(kept, &settings); err != nil {
			return err
		}
		configured = configured.WithUserConfig(settings)
	}
	prepared, err := configured.Prepare(context.Background())
	if err == nil {
		slices.Sort(ignored)
		regal.linter, regal.ignored = prepared, ignored
	}
	return err
}
