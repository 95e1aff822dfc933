// Loaded in a worker, ELK starts to answer messages by itself.
import "elkjs/lib/elk-worker.min.js";
