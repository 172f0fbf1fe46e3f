/* Where the control socket is, for both of its ends. */
#ifndef SRC_CONTROL_ADDRESS_H
#define SRC_CONTROL_ADDRESS_H

/* Its name within the directory. The dot keeps it apart from every node's name. */
#define CONTROL_SOCKET_NAME "control.sock"

/* These return a descriptor or a negative errno, and take a directory of any length. */

/* Replaces a socket that is there, and no other kind of file. Only its owner can open the new one.
 */
int control_bind(const char *directory);
/* Connecting and sending give up after `timeout_s`, with EAGAIN. */
int control_connect(const char *directory, int timeout_s);

#endif
