/** Measures Evenkeel beside Storm's own groupings, and holds each figure against its target. */
@NullMarked
package io.evenkeel.bench.internal.storm;

import org.jspecify.annotations.NullMarked;
