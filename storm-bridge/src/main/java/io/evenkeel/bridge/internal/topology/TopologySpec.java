package io.evenkeel.bridge.internal.topology;

import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.io.Serializable;
import java.net.URI;
import java.util.List;

/**
 * What every worker is told about a topology.
 *
 * @param nonce tells apart topologies that two Storm clusters gave the same id
 * @param credentials here and not in the configuration, which Storm logs and shows
 */
public record TopologySpec(
    String nonce,
    List<URI> controllers,
    ControllerCredentials credentials,
    List<OperatorDeclaration> operators)
    implements Serializable {}
