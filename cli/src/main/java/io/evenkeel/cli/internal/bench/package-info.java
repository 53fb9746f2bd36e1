/** The benchmarks. */
@NullMarked
package io.evenkeel.cli.internal.bench;

import org.jspecify.annotations.NullMarked;
