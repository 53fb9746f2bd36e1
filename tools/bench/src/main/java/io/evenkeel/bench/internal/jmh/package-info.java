/** Runs microbenchmarks under JMH. */
@NullMarked
package io.evenkeel.bench.internal.jmh;

import org.jspecify.annotations.NullMarked;
