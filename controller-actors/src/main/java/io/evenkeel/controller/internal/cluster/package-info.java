/** What a node knows of the cluster, and how it reaches the actors in it. */
@NullMarked
package io.evenkeel.controller.internal.cluster;

import org.jspecify.annotations.NullMarked;
