/** One plan for a snapshot of keys, scored on their true costs. */
@NullMarked
package io.evenkeel.cli.internal.plan;

import org.jspecify.annotations.NullMarked;
