#pragma once

#define CONIFER_VERSION "0.1.0"
