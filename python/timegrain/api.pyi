from timegrain import tools as tools
from timegrain._core import __version__ as __version__
from timegrain.graphics import api as _graphics
from timegrain.stats import api as _stats
from timegrain.tsa import api as _tsa
from timegrain.tsa._quantile_plot import qqplot as qqplot
from timegrain.tsa._regression.models import GLSAR as GLSAR
from timegrain.tsa._regression.models import OLS as OLS
from timegrain.tsa._saving import load as load
from timegrain.tsa._saving import load_pickle as load_pickle
from timegrain.tsa.tsatools import add_constant as add_constant

graphics = _graphics
stats = _stats
tsa = _tsa
