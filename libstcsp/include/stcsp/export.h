/* Marks what the shared library exports; every other symbol is hidden. */
#ifndef STCSP_EXPORT_H
#define STCSP_EXPORT_H

#define STCSP_API __attribute__((visibility("default")))

#endif
