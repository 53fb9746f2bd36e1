package io.evenkeel.controller.internal.node;

import akka.remote.artery.tcp.SSLEngineProvider;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.cert.Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** A node's key, for HTTPS and for mutual TLS between nodes. */
public final class NodeTls implements SSLEngineProvider {
  private final SSLContext context;

  private NodeTls(SSLContext context) {
    this.context = context;
  }

  /**
   * Reads a PKCS #12 or JKS key store.
   *
   * @param trusted certificates in PEM that vouch for other nodes. Without them only holders of
   *     this same key can join: the JVM's authorities would let in anyone with a web site
   * @throws IllegalArgumentException naming the file and what is wrong with it
   */
  public static NodeTls load(Path keyStore, char[] password, @Nullable String trusted) {
    try {
      KeyStore keys = KeyStore.getInstance(keyStore.toFile(), password);
      List<Certificate> peers = ownCertificates(keys);
      if (trusted != null) {
        peers.addAll(ControllerCredentials.certificates(trusted));
      }
      KeyManagerFactory factory =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      factory.init(keys, password);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(factory.getKeyManagers(), ControllerCredentials.trustIn(peers), null);
      return new NodeTls(context);
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "cannot use the key store " + keyStore + ": " + e.getMessage(), e);
    }
  }

  private static List<Certificate> ownCertificates(KeyStore keys) throws KeyStoreException {
    List<Certificate> own = new ArrayList<>();
    for (String alias : Collections.list(keys.aliases())) {
      if (keys.entryInstanceOf(alias, KeyStore.PrivateKeyEntry.class)) {
        own.add(keys.getCertificate(alias));
      }
    }
    if (own.isEmpty()) {
      throw new KeyStoreException("there is no private key in it");
    }
    return own;
  }

  SSLContext context() {
    return context;
  }

  @Override
  public SSLEngine createServerSSLEngine(String host, int port) {
    SSLEngine engine = context.createSSLEngine(host, port);
    engine.setUseClientMode(false);
    engine.setNeedClientAuth(true);
    return engine;
  }

  @Override
  public SSLEngine createClientSSLEngine(String host, int port) {
    SSLEngine engine = context.createSSLEngine(host, port);
    engine.setUseClientMode(true);
    return engine;
  }

  @Override
  public Option<Throwable> verifyClientSession(String host, SSLSession session) {
    return Option.empty();
  }

  @Override
  public Option<Throwable> verifyServerSession(String host, SSLSession session) {
    return Option.empty();
  }
}
