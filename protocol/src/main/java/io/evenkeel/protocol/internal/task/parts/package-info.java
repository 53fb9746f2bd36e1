/** How the parts of a split key get from its helpers into its owner's state, each exactly once. */
@NullMarked
package io.evenkeel.protocol.internal.task.parts;

import org.jspecify.annotations.NullMarked;
