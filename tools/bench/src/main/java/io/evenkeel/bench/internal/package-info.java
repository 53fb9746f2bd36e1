/** The benchmarks. */
@NullMarked
package io.evenkeel.bench.internal;

import org.jspecify.annotations.NullMarked;
