// The bridge exposes OPA over JSON lines on stdin and stdout. It knows nothing of hooks.
// hookbench/engines/supervisor.py describes the protocol.
package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync"
)

// request holds the fields of every operation; each reads the ones it needs.
type request struct {
	ID      int    `json:"id"`
	Op      string `json:"op"`
	Payload *int   `json:"payload"`

	Modules map[string]string `json:"modules"`
	// Input names the payload, so that a later request can give the name alone.
	Input   string          `json:"input"`
	Query   string          `json:"query"`
	Within  string          `json:"within"`
	Data    json.RawMessage `json:"data"`
	Outline bool            `json:"outline"`
	Cover   bool            `json:"cover"`
	Profile bool            `json:"profile"`
	Reads   bool            `json:"reads"`
	All     bool            `json:"all"`
	Config  string          `json:"config"`
	Off     []string        `json:"off"`
	// Sizes divides the payload into several inputs.
	Sizes []int `json:"sizes"`

	payload []byte
}

type result = map[string]any

// failure is an error that the caller tells from others by its code.
type failure struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

func (f failure) Error() string { return f.Message }

var operations = map[string]func(context.Context, *request) (result, error){
	"compile":  compileOp,
	"eval":     evalOp,
	"each":     eachOp,
	"trace":    traceOp,
	"test":     testOp,
	"format":   formatOp,
	"builtins": builtinsOp,
	"lint":     lintOp,
}

var writing sync.Mutex

func reply(message result) {
	writing.Lock()
	defer writing.Unlock()
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(message); err != nil {
		_ = encoder.Encode(result{"id": message["id"], "error": failure{"engine-error", err.Error()}})
	}
}

func serve(ctx context.Context, req *request) (answer result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("OPA failed: %v", cause)
		}
	}()
	operation, known := operations[req.Op]
	if !known {
		return nil, fmt.Errorf("unknown operation %q", req.Op)
	}
	return operation(ctx, req)
}

func read(in *bufio.Reader) (*request, error) {
	line, err := in.ReadBytes('\n')
	if err != nil {
		return nil, err
	}
	req := new(request)
	if err = json.Unmarshal(line, req); err == nil && req.Payload != nil {
		req.payload = make([]byte, *req.Payload)
		_, err = io.ReadFull(in, req.payload)
	}
	return req, err
}

// warmUp pages in the compiler and the evaluator while the parent is still getting ready.
func warmUp() {
	policy := "package p\nr contains x if { some x in input; x > 0 }"
	_, _ = serve(context.Background(), &request{Op: "eval", Modules: map[string]string{"p": policy}, Query: "data.p.r"})
}

func main() {
	debug.SetGCPercent(gcPercent)
	seal()
	reply(result{"ready": true})
	go warmUp()
	in := bufio.NewReaderSize(os.Stdin, 1<<16)
	var running sync.Map
	for {
		req, err := read(in)
		if errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			fmt.Fprintln(os.Stderr, "unreadable request:", err)
			os.Exit(2)
		}
		if req.Op == "cancel" {
			if cancel, found := running.Load(req.ID); found {
				cancel.(context.CancelFunc)()
			}
			continue
		}
		ctx, cancel := context.WithCancel(context.Background())
		running.Store(req.ID, cancel)
		go func() {
			defer running.Delete(req.ID)
			defer cancel()
			answer, err := serve(ctx, req)
			if err == nil {
				reply(result{"id": req.ID, "result": answer})
				return
			}
			coded := failure{"engine-error", err.Error()}
			errors.As(err, &coded)
			reply(result{"id": req.ID, "error": coded})
		}()
	}
}
