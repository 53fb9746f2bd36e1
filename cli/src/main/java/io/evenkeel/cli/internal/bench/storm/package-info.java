/** Measures Evenkeel beside Storm's own groupings, and holds each figure against its target. */
@NullMarked
package io.evenkeel.cli.internal.bench.storm;

import org.jspecify.annotations.NullMarked;
