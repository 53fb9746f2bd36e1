package io.evenkeel.bridge.internal.topology;

import java.io.Serializable;
import java.net.URI;
import java.util.List;

/**
 * What every worker is told about a topology.
 *
 * @param nonce tells apart topologies that two Storm clusters gave the same id
 * @param wokenBolts the bolts that take part in migrations, and so must be woken when idle
 */
public record Blueprint(
    String nonce, List<URI> controllers, List<Operator> operators, List<String> wokenBolts)
    implements Serializable {}
