/**
 * The part of a measured run that lives in Storm's workers. It talks to the command over a socket
 * only, so it works the same whether or not the workers share the command's JVM.
 */
@NullMarked
package io.evenkeel.harness.internal.topology;

import org.jspecify.annotations.NullMarked;
