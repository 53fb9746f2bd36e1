/** The jobs and generated streams that runs and benchmarks use. */
@NullMarked
package io.evenkeel.harness.internal.workload;

import org.jspecify.annotations.NullMarked;
