/** The controller's HTTP API, as the commands call it. */
@NullMarked
package io.evenkeel.common.internal.client;

import org.jspecify.annotations.NullMarked;
