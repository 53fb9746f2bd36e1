/** Storm on this machine, embedded or as processes, for as long as a command runs. */
@NullMarked
package io.evenkeel.harness.internal.cluster;

import org.jspecify.annotations.NullMarked;
